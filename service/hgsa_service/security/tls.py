"""TLS and mutual TLS. New connections get the files as they are at that moment."""

import ssl
from pathlib import Path

import grpc

from hgsa_service.security.watched import Watched, read_secret


def server_credentials(cert: Path, key: Path, client_ca: Path | None) -> grpc.ServerCredentials:
    """Raises `ValueError` with the cause if the files will not do."""
    paths = [cert, key] if client_ca is None else [cert, key, client_ca]
    files = Watched(paths, lambda: _load(cert, key, client_ca))
    in_use = files.current()

    def fetch_if_changed() -> grpc.ServerCertificateConfiguration | None:
        nonlocal in_use
        before, in_use = in_use, files.current()
        return None if in_use is before else in_use

    return grpc.dynamic_ssl_server_credentials(
        in_use,
        fetch_if_changed,  # type: ignore[arg-type]  # the stubs forget that None means "as before"
        require_client_authentication=client_ca is not None,
    )


def _load(cert: Path, key: Path, client_ca: Path | None) -> grpc.ServerCertificateConfiguration:
    """Let the standard library try the files first: gRPC would say only that it cannot bind."""
    pair = (read_secret(key), read_secret(cert))
    trusted = None if client_ca is None else read_secret(client_ca)
    trial = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        trial.load_cert_chain(cert, key, password="")
    except OSError:
        message = f"{cert} and {key} are not a PEM certificate and its unencrypted key"
        raise ValueError(message) from None
    if client_ca is not None:
        try:
            trial.load_verify_locations(client_ca)
        except OSError:
            raise ValueError(f"{client_ca} holds no PEM certificate") from None
    return grpc.ssl_server_certificate_configuration([pair], trusted)
