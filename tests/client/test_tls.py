import dataclasses

import pytest

from hgsa_client import AsyncClient, Client, InputError, ServiceError, Tls
from hgsa_client.formats import render_problem
from tests.client.shops import heat_and_roll
from tests.servers import running_server, write_certificates

TOKEN = "s3cret-for-the-tests-only"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return write_certificates(tmp_path_factory.mktemp("certificates"))


@pytest.fixture(scope="module")
def token_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("tokens") / "token"
    path.write_text(f"{TOKEN}\n")
    return path


@pytest.fixture(scope="module")
def guarded(files, token_file):
    settings = {"tls_cert": files.server_cert, "tls_key": files.server_key}
    with running_server(tls_client_ca=files.ca, token_file=token_file, **settings) as server:
        yield server.address


@pytest.fixture
def tls(files):
    return Tls(ca=files.ca, certificate=files.client_cert, key=files.client_key)


async def test_both_clients_get_in_with_a_certificate_and_a_token(guarded, tls):
    with Client(guarded, token=TOKEN, tls=tls) as client:
        assert client.solve(heat_and_roll()).makespan == 7
    async with AsyncClient(guarded, token=TOKEN, tls=tls) as client:
        assert (await client.solve(heat_and_roll())).makespan == 7


def test_the_command_gets_in_too(hgsa, tmp_path, guarded, files, token_file):
    (tmp_path / "shop.json").write_bytes(render_problem(heat_and_roll(), ".json"))
    ran = hgsa(
        *("check", "shop.json", "--server", guarded, "--token-file", token_file),
        *("--tls-ca", files.ca, "--tls-cert", files.client_cert, "--tls-key", files.client_key),
    )
    assert (ran.code, ran.err) == (0, "")


@pytest.mark.parametrize(
    ("token", "change", "said"),
    [
        ("wrong", {}, "needs a valid token"),
        (None, {}, "needs a valid token"),
        (TOKEN, {"ca": None}, "its certificate is not trusted"),
        (TOKEN, {"server_name": "other.invalid"}, "its certificate is for another name"),
        (TOKEN, {"certificate": None, "key": None}, "TLS"),
        (TOKEN, None, "agree on TLS"),
    ],
)
def test_wrong_credentials_get_a_plain_reason(guarded, tls, token, change, said):
    tls = None if change is None else dataclasses.replace(tls, **change)
    client = Client(guarded, token=token, tls=tls, patience=0)
    with client, pytest.raises(ServiceError, match=said):
        client.solve(heat_and_roll())


def test_bad_files_are_refused_before_any_call(guarded, files, token_file):
    for tls, said in [
        (Tls(ca=token_file), "holds no PEM certificate"),
        (Tls(certificate=files.client_cert), "needs both"),
        (Tls(certificate=files.client_cert, key=files.server_key), "are not a PEM certificate and"),
    ]:
        with pytest.raises(InputError, match=said):
            Client(guarded, tls=tls)


def test_a_malformed_token_is_not_echoed(guarded):
    with pytest.raises(InputError, match=r"^the token must be one word of printable ASCII$"):
        Client(guarded, token="top secret")
