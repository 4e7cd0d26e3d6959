"""Faults that know the field of the form beside which they are shown."""

from collections.abc import Iterator
from contextlib import contextmanager

from hgsa_client.errors import InputError
from hgsa_client.errors.questions import QuestionsError


class FormError(InputError):
    """`places` has a message for each, such as "now", "entries.0.end" or "earlier.2"."""

    def __init__(self, places: dict[str, str]) -> None:
        super().__init__("\n".join(places.values()))
        self.places = places


def wrong(place: str, message: str) -> FormError:
    return FormError({place: message})


@contextmanager
def at(place: str) -> Iterator[None]:
    """A fault within belongs to this place or a field of it, unless it has answers to offer."""
    try:
        yield
    except FormError as error:
        raise FormError({f"{place}.{name}": it for name, it in error.places.items()}) from None
    except InputError as error:
        if isinstance(error, QuestionsError) and any(it.answers for it in error.questions):
            raise
        raise wrong(place, str(error)) from None


class Faults:
    """Gathers them, so that one press of the button shows all."""

    def __init__(self) -> None:
        self.places: dict[str, str] = {}

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        try:
            with at(place):
                yield
        except FormError as error:
            self.places |= error.places

    def raise_any(self) -> None:
        if self.places:
            raise FormError(self.places)
