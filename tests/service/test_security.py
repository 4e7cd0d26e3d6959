import grpc
import pytest
from grpc import StatusCode
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse
from grpc_health.v1.health_pb2_grpc import HealthStub
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

from hgsa.v1.scheduler_pb2 import CheckRequest
from hgsa_service.process.flags import SettingError
from hgsa_service.process.server import exposure
from hgsa_service.process.settings import Settings
from tests.servers import running_server, write_certificates
from tests.service.calls import connect, open_channel, refusal, solve


def trusting(issuer, identity=None):
    own = (identity.client_key, identity.client_cert) if identity else ()
    return grpc.ssl_channel_credentials(*(path.read_bytes() for path in (issuer.ca, *own)))


def gets_through(server, credentials=None, authorization=None) -> bool:
    with connect(server, credentials) as stub:
        try:
            metadata = authorization and [("authorization", authorization)]
            return solve(stub, metadata=metadata)[1].makespan == 7
        except grpc.RpcError as error:
            if error.code() not in (StatusCode.UNAVAILABLE, StatusCode.UNAUTHENTICATED):
                raise
            return False


@pytest.fixture
def ours(tmp_path):
    return write_certificates(tmp_path / "ours")


@pytest.fixture
def theirs(tmp_path):
    return write_certificates(tmp_path / "theirs")


@pytest.fixture
def tokens(tmp_path):
    path = tmp_path / "tokens"
    path.write_bytes(b"\xef\xbb\xbffirst\r\n\r\n  second \r\n")
    return path


def test_tls_shuts_out_plain_text_and_takes_a_new_certificate_without_a_restart(ours, theirs):
    with running_server(tls_cert=ours.server_cert, tls_key=ours.server_key) as server:
        assert gets_through(server, trusting(ours))
        assert not gets_through(server)

        ours.server_cert.write_bytes(theirs.server_cert.read_bytes())
        assert gets_through(server, trusting(ours))  # half a rotation changes nothing
        ours.server_key.write_bytes(theirs.server_key.read_bytes())
        assert gets_through(server, trusting(theirs))
        assert not gets_through(server, trusting(ours))


def test_mutual_tls_needs_a_certificate_from_the_named_authority(ours, theirs):
    files = {"tls_cert": ours.server_cert, "tls_key": ours.server_key, "tls_client_ca": ours.ca}
    with running_server(**files) as server:
        assert gets_through(server, trusting(ours, identity=ours))
        assert not gets_through(server, trusting(ours, identity=theirs))
        assert not gets_through(server, trusting(ours))


def test_only_a_listed_token_gets_through(tokens):
    with running_server(token_file=tokens) as server:
        for good in ("Bearer first", "bearer second"):
            assert gets_through(server, authorization=good)
        for bad in (None, "Bearer", "Bearer firs", "Bearer first2", "first", "Basic first"):
            assert not gets_through(server, authorization=bad)
        assert server.metric("hgsa_rejections_total", reason="unauthenticated") == 6


def test_tokens_guard_check_and_reflection_but_not_health(tokens):
    with (
        running_server(token_file=tokens) as server,
        connect(server) as stub,
        open_channel(server.address) as channel,
    ):
        refusal(lambda: stub.Check(CheckRequest()), StatusCode.UNAUTHENTICATED)
        refusal(ProtoReflectionDescriptorDatabase(channel).get_services, StatusCode.UNAUTHENTICATED)
        assert HealthStub(channel).Check(HealthCheckRequest()).status == HealthCheckResponse.SERVING


def test_tokens_are_rotated_and_revoked_through_their_file(tokens):
    with running_server(token_file=tokens) as server:
        tokens.write_text("third")
        assert gets_through(server, authorization="Bearer third")
        assert not gets_through(server, authorization="Bearer first")
        tokens.write_text("")
        assert not gets_through(server, authorization="Bearer third")
        assert not gets_through(server, authorization="Bearer")


def test_files_that_will_not_do_stop_the_start(ours, theirs, tmp_path):
    (empty := tmp_path / "empty").touch()
    pair = {"tls_cert": ours.server_cert, "tls_key": ours.server_key}
    causes = {
        "cannot read .*missing: No such file": {"token_file": tmp_path / "missing"},
        "holds no token": {"token_file": empty},
        "line 1: a token is ASCII": {"token_file": ours.ca},
        "not a PEM certificate and its unencrypted key": pair | {"tls_key": theirs.server_key},
        "holds no PEM certificate": pair | {"tls_client_ca": empty},
    }
    for cause, settings in causes.items():
        with pytest.raises(SettingError, match=cause), running_server(**settings):
            pass


def test_an_address_beyond_loopback_needs_protection():
    assert exposure(Settings(listen="[::1]:1")) is None
    assert exposure(Settings(listen="0.0.0.0:1", tls_cert="cert", tls_key="key")) is None
    assert "anyone" in exposure(Settings(listen="0.0.0.0:1"))
    assert "in the clear" in exposure(Settings(listen="0.0.0.0:1", token_file="tokens"))
    watched = {"listen": "0.0.0.0:1", "tls_cert": "cert", "tls_key": "key", "allow_watch": True}
    assert "can watch" in exposure(Settings(**watched))
    assert exposure(Settings(**watched, tls_client_ca="ca")) is None
