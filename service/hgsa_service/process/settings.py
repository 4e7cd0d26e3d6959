"""The server's settings. Each is a flag, and an `HGSA_*` variable that the flag overrides."""

from dataclasses import fields
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, SecretStr, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from hgsa_service.addresses import Address
from hgsa_service.policy import Policy
from hgsa_service.process.cpus import usable_cpus
from hgsa_solver import Limits

_INT32 = 2**31 - 1  # gRPC keeps its options in these, times as milliseconds
_MAX_SECONDS = _INT32 // 1000
_SLOTS_PER_THREAD = 2

_parse_address = BeforeValidator(lambda v: Address.parse(v) if isinstance(v, str) else v)
_allow_off = BeforeValidator(lambda v: None if v == "off" else v)
_lower_case = BeforeValidator(lambda v: v.lower() if isinstance(v, str) else v)


def _count(default: int | None, description: str, most: int = _INT32) -> Any:
    return Field(default, ge=1, le=most, description=description)


def _seconds(default: float | None, description: str, least: float = 0.1) -> Any:
    return Field(default, ge=least, le=_MAX_SECONDS, description=description)


class Settings(BaseSettings):
    """Variables that name no setting are left alone: Kubernetes injects some, such as HGSA_PORT."""

    model_config = SettingsConfigDict(env_prefix="HGSA_", env_ignore_empty=True, frozen=True)

    listen: Annotated[Address, NoDecode, _parse_address] = Field(
        Address("127.0.0.1", 50051), description="where to serve gRPC; port 0 takes a free one"
    )
    metrics_listen: Annotated[Address | None, NoDecode, _parse_address, _allow_off] = Field(
        Address("127.0.0.1", 9464), description="where to serve /metrics, /healthz, /readyz; or off"
    )
    log_level: Annotated[Literal["debug", "info", "warning", "error"], _lower_case] = Field(
        "info", description="debug, info, warning or error"
    )

    threads: int | None = _count(None, "solver threads (default: the CPU quota)", 1024)
    max_solves: int | None = _count(None, "solves at once (default: 2 for each thread)", 10_000)
    max_checks: int | None = _count(None, "checks at once (default: 2 for each thread)", 10_000)

    shutdown_grace: float = _seconds(
        Policy.shutdown_grace, "time for solves after SIGTERM", least=0
    )
    keepalive: float = _seconds(Policy.keepalive, "time between pings, and to answer one")
    upload_timeout: float = _seconds(Policy.upload_timeout, "time for a request to arrive in full")
    max_connection_age: Annotated[float | None, _allow_off] = _seconds(
        None, "time until a client is asked to reconnect; its solves go on (default: off)"
    )

    allow_watch: bool = Field(False, description="let any caller watch the solves of all callers")
    max_watchers: int = _count(Policy.max_watchers, "watchers at once", 10_000)

    database: SecretStr | None = Field(None, description="PostgreSQL's URL; turns the queue on")
    database_file: Path | None = Field(None, description="the same URL, in a file")
    allow_open_database: bool = Field(
        False, description="store solves beyond loopback with no tokens or client certificates"
    )
    max_queued_solves: int = _count(Policy.max_queued_solves, "one caller's unfinished solves")
    max_queued_bytes: int = _count(Policy.max_queued_bytes, "the size of their requests", 2**62)
    max_queue_calls: int = _count(Policy.max_queue_calls, "calls about stored solves at once")
    lost_after: float = _seconds(Policy.lost_after, "silence after which a replica is lost", 1)
    keep_solves: float = Field(
        Policy.keep_solves, ge=1, le=_INT32, description="time for which an ended solve is kept"
    )

    tls_cert: Path | None = Field(None, description="PEM certificate chain; turns TLS on")
    tls_key: Path | None = Field(None, description="PEM private key of that certificate")
    tls_client_ca: Path | None = Field(None, description="PEM authorities; turns mutual TLS on")
    token_file: Path | None = Field(None, description="bearer tokens to accept, one a line")

    max_operations: int = _count(Limits.max_operations, "operations in a problem")
    max_machines: int = _count(Limits.max_machines, "machines in a problem")
    max_predecessors: int = _count(Limits.max_predecessors, "predecessors, and also 0-wait entries")
    max_alternatives: int = _count(Limits.max_alternatives, "alternatives in a problem")
    max_downtimes: int = _count(Limits.max_downtimes, "downtimes in a problem")
    max_lags: int = _count(Limits.max_lags, "lags in a problem")
    max_resources: int = _count(Limits.max_resources, "resources, and also their holders")
    max_needs: int = _count(Limits.max_needs, "needs in a problem")
    max_need_entries: int = _count(Limits.max_need_entries, "resource ids in needs and actuals")
    max_links: int = _count(Limits.max_links, "links between products")
    max_changeovers: int = _count(Limits.max_changeovers, "changeover rules in a problem")
    max_calendars: int = _count(Limits.max_calendars, "calendars in a problem")
    max_shifts: int = _count(Limits.max_shifts, "shifts in all calendars")
    max_weekly_shifts: int = _count(Limits.max_weekly_shifts, "weekly shifts times their weekdays")
    max_closed_dates: int = _count(Limits.max_closed_dates, "closed dates in all calendars")
    max_id_length: int = _count(Limits.max_id_length, "characters in an id")
    max_mode_trials: int = _count(Limits.max_mode_trials, "steps to choose machines and resources")
    max_wait_trials: int = _count(Limits.max_wait_trials, "steps to fit waits to shifts")
    max_message_bytes: int = _count(Policy.max_message_bytes, "the largest request or result")
    max_time_limit: float = _seconds(Policy.max_time_limit, "the longest budget")
    max_population_operations: int = _count(
        Policy.max_population_operations, "population_size times operations"
    )

    @model_validator(mode="after")
    def _require_complete_tls(self) -> Self:
        if (self.tls_cert is None) != (self.tls_key is None):
            raise ValueError("--tls-cert and --tls-key must be given together")
        if self.tls_client_ca is not None and self.tls_cert is None:
            raise ValueError("--tls-client-ca needs --tls-cert and --tls-key")
        return self

    @model_validator(mode="after")
    def _require_guarded_database(self) -> Self:
        if self.database and self.database_file:
            raise ValueError("give --database or --database-file, not both")
        is_guarded = self.listen.is_loopback or self.token_file or self.tls_client_ca
        if (self.database or self.database_file) and not (is_guarded or self.allow_open_database):
            raise ValueError(
                "beyond loopback, a database needs --token-file or --tls-client-ca, since it "
                "stores orders; if something else guards the port, pass --allow-open-database"
            )
        return self

    def policy(self) -> Policy:
        def values_for(kind: type[Policy | Limits]) -> dict[str, Any]:
            return self.model_dump(include={field.name for field in fields(kind)})

        threads = self.threads or usable_cpus()
        sized: dict[str, Any] = {
            "threads": threads,
            "max_solves": self.max_solves or _SLOTS_PER_THREAD * threads,
            "max_checks": self.max_checks or _SLOTS_PER_THREAD * threads,
        }
        return Policy(limits=Limits(**values_for(Limits)), **values_for(Policy) | sized)
