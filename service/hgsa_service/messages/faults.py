"""Faults that the service finds itself, in the solver's form."""

from hgsa_solver import Fault, InvalidInputError


def fault(field: str, message: str) -> InvalidInputError:
    return InvalidInputError([Fault(field, message)])


def over_limit(field: str, subject: str, most: float, setting: str) -> InvalidInputError:
    return fault(field, f"{subject}, over the limit of {most:,.16g} ({setting})")
