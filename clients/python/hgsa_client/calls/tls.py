"""TLS and mutual TLS, from PEM files."""

import ssl
from dataclasses import dataclass

import grpc

from hgsa_client.errors import InputError
from hgsa_client.files.disk import FilePath, read_bytes


@dataclass(frozen=True, kw_only=True)
class Tls:
    """How to trust a server, and how to prove who is calling.

    Attributes:
        ca: The authority that signed the server's certificate. Default: the public ones.
        certificate: The client's certificate chain, for mutual TLS.
        key: The client's private key, not encrypted, for mutual TLS.
        server_name: The name on the server's certificate, if it is not the one dialled.
    """

    ca: FilePath | None = None
    certificate: FilePath | None = None
    key: FilePath | None = None
    server_name: str | None = None


def credentials(tls: Tls) -> grpc.ChannelCredentials:
    ca, key, certificate = (
        None if path is None else read_bytes(path) for path in (tls.ca, tls.key, tls.certificate)
    )
    _check_files(tls)
    return grpc.ssl_channel_credentials(ca, key, certificate)


def _check_files(tls: Tls) -> None:
    """gRPC would report a bad file only as a failed connection."""
    if (tls.certificate is None) != (tls.key is None):
        raise InputError("mutual TLS needs both a certificate and its key")
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    try:
        if tls.ca is not None:
            context.load_verify_locations(tls.ca)
    except ssl.SSLError as error:
        raise InputError(f"{tls.ca} holds no PEM certificate") from error
    try:
        if tls.certificate is not None:
            context.load_cert_chain(tls.certificate, tls.key, password="")
    except ssl.SSLError as error:
        raise InputError(
            f"{tls.certificate} and {tls.key} are not a PEM certificate and its unencrypted key"
        ) from error
