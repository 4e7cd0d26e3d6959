"""From the bytes of a request to its message."""

from typing import TypeVar

from google.protobuf.message import DecodeError, Message

from hgsa_service.messages.faults import fault

Request = TypeVar("Request", bound=Message)


def parse_request(kind: type[Request], data: bytes) -> Request:
    try:
        return kind.FromString(data)
    except DecodeError:
        name = kind.DESCRIPTOR.full_name
        raise fault("", f"the request is not a {name}, or its text is not UTF-8") from None
