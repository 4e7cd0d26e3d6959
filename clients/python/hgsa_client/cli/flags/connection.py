"""The flags that say which server to call, and how."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated

from hgsa_client.calls.tls import Tls
from hgsa_client.cli.flags.declaring import flag, switch
from hgsa_client.cli.printing.terminal import warn
from hgsa_client.client import Client
from hgsa_client.embedded import embedded_server
from hgsa_client.errors import InputError
from hgsa_client.files.decoding import decode_text
from hgsa_client.files.disk import read_bytes

_flag = partial(flag, panel="Server")


@dataclass(frozen=True, kw_only=True)
class Remote:
    """For a command that only a running server can carry out."""

    server: Annotated[
        list[str] | None,
        _flag("HOST:PORT", "Required. Repeat it for several replicas.", envvar="HGSA_SERVER"),
    ] = None
    token_file: Annotated[Path | None, _flag("FILE", "Send the bearer token in this file.")] = None
    allow_plaintext_token: Annotated[
        bool,
        switch(
            "--allow-plaintext-token",
            "Send the token to another host without TLS, where others can read it.",
            "Server",
        ),
    ] = False
    tls: Annotated[
        bool, switch("--tls", "Connect with TLS. Any --tls-* flag implies it.", "Server")
    ] = False
    tls_ca: Annotated[
        Path | None, _flag("FILE", "Trust this authority (PEM) instead of the public ones.")
    ] = None
    tls_cert: Annotated[Path | None, _flag("FILE", "Your certificate, for mutual TLS.")] = None
    tls_key: Annotated[Path | None, _flag("FILE", "Your private key, for mutual TLS.")] = None
    tls_server_name: Annotated[
        str | None, _flag("NAME", "The name on the server's certificate, if not the one dialled.")
    ] = None
    patience: Annotated[
        float | None,
        _flag("SECONDS", "Keep trying this long. Default: 30 if busy, 5 if unreachable."),
    ] = None

    @contextmanager
    def client(self) -> Iterator[Client]:
        if not self.server:
            raise InputError(
                "submitted solves are kept by a server with a database: "
                "name it with --server HOST:PORT, or in HGSA_SERVER"
            )
        with Client(
            self.server,
            token=self._token(),
            tls=self._tls(),
            patience=self.patience,
            allow_plaintext_token=self.allow_plaintext_token,
        ) as client:
            yield client

    def _token(self) -> str | None:
        if self.token_file is None:
            return None
        tokens = decode_text(read_bytes(self.token_file)).text.split()
        if len(tokens) != 1:
            raise InputError(f"{self.token_file} must hold one token, and has {len(tokens)} words")
        return tokens[0]

    def _tls(self) -> Tls | None:
        tls = Tls(
            ca=self.tls_ca,
            certificate=self.tls_cert,
            key=self.tls_key,
            server_name=self.tls_server_name,
        )
        return tls if self.tls or tls != Tls() else None


@dataclass(frozen=True, kw_only=True)
class Connection(Remote):
    server: Annotated[
        list[str] | None,
        _flag(
            "HOST:PORT",
            "Repeat it for several replicas. Default: run the service in this process.",
            envvar="HGSA_SERVER",
        ),
    ] = None
    threads: Annotated[
        int | None, _flag("N", "Solver threads, without --server. Default: all that there are.")
    ] = None

    @contextmanager
    def client(self) -> Iterator[Client]:
        if self.threads is not None and self.threads < 1:
            raise InputError(f"--threads must be at least 1, not {self.threads}")
        if self.server:
            if self.threads is not None:
                warn("--threads has no effect with --server: a server sets its own.")
            with super().client() as client:
                yield client
        elif self.token_file or self._tls():
            raise InputError("--token-file and the --tls flags need --server")
        else:
            with (
                embedded_server(self.threads) as address,
                Client(address, patience=self.patience) as client,
            ):
                yield client
