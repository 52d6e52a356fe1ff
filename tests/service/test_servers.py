"""Postgres and Redis as operators have them: pooled, behind TLS, on sockets, with several hosts and odd passwords."""

from urllib.parse import quote

import psycopg
import pytest
import redis as redis_client
from sqlalchemy import text

from railbase.instance.examples import TINY_EXAMPLE
from railbase_migrations import upgrade
from railbase_service.keys.repository import all_keys, create_key
from railbase_service.settings import Settings
from railbase_service.store.database import Database
from railbase_worker.broker import Broker
from tests.harness import eventually, free_port
from tests.harness.desk import at_once
from tests.harness.servers import PgBouncer, TlsRedis


@pytest.fixture
def mode():
    return "postgres"


@pytest.fixture(scope="module")
def tls_redis():
    with TlsRedis() as server:
        yield server


def test_the_service_works_through_pgbouncer_in_transaction_mode_and_leaves_nothing_set(deployment):
    with PgBouncer(deployment.postgres) as pool:
        url = deployment.settings["database_url"] = pool.pooled(deployment.settings["database_url"])
        serve = deployment.serve()
        api = deployment.client()

        def use():
            job = api.submit(TINY_EXAMPLE)
            assert {api.get(path).status_code for path in [f"/jobs/{job}", "/jobs"] * 15} == {200}
            return api.wait(job)["status"]

        assert at_once(*[use] * 6) == ["succeeded"] * 6
        assert [line for line in serve.log() if "database" in line["message"] or line["level"] == "error"] == []
        with deployment.database() as database, database.read() as session:
            assert session.scalar(text("SHOW lock_timeout")) == "10s"
        left = "SELECT current_setting('lock_timeout'), (SELECT count(*) FROM pg_prepared_statements)"
        with psycopg.connect(url, autocommit=True, prepare_threshold=None) as other_client:
            assert {other_client.execute(left).fetchone() for _ in range(10)} == {("0", 0)}


@pytest.mark.parametrize("form", ["several hosts", "socket", "SQL_ASCII"])
def test_an_unusual_database_keeps_what_it_is_given(postgres, form):
    url = postgres.new_database("SQL_ASCII" if form == "SQL_ASCII" else "UTF8")
    hosts = {"several hosts": f"127.0.0.1:{free_port()},127.0.0.1", "socket": quote(str(postgres.folder), safe="")}
    with Database(url.replace("127.0.0.1", hosts.get(form, "127.0.0.1"))) as database:
        upgrade(database.engine)
        with database.write() as session:
            create_key(session, "default", "西段", False)
        with database.read() as session:
            assert [key.name for key in all_keys(session)] == ["西段"]


@pytest.mark.parametrize(
    "url",
    [
        "redis://odd:{password}@127.0.0.1:{port}/900?socket_timeout=3&health_check_interval=10",
        "redis://127.0.0.1:{port}?db=900&username=odd&password={password}",
        "redis+socket://odd:{password}@{folder}/redis.sock?db=900&socket_timeout=3",
    ],
)
def test_a_valid_broker_url_reaches_its_database(redis, url):
    password = "a/b@c;d?e#f%g+h"
    with redis_client.Redis.from_url(redis.url(900)) as client:
        client.execute_command("ACL", "SETUSER", "odd", "on", f">{password}", "~*", "&*", "+@all")
        client.flushdb()
        url = url.format(password=quote(password, safe=""), port=redis.port, folder=redis.folder)
        Broker(Settings(broker_url=url)).send("a task")
        eventually(lambda: client.llen("railbase") == 1, 30)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("host", "query", "trusted"),
    [
        ("localhost", "", False),
        ("localhost", "?ssl_ca_certs={certificate}", True),
        ("127.0.0.1", "?ssl_ca_certs={certificate}", False),
        ("127.0.0.1", "?ssl_ca_certs={certificate}&ssl_check_hostname=false", True),
        ("127.0.0.1", "?ssl_cert_reqs=none", True),
    ],
)
def test_a_brokers_certificate_and_name_are_verified(tls_redis, host, query, trusted):
    url = f"rediss://:{tls_redis.password}@{host}:{tls_redis.tls_port}/0{query}"
    broker = Broker(Settings(broker_url=url.format(certificate=tls_redis.certificate)))
    if trusted:
        broker.check()
    else:
        with pytest.raises(redis_client.ConnectionError, match="CERTIFICATE_VERIFY_FAILED"):
            broker.check()


def test_a_wrong_broker_password_is_in_no_log(deployment):
    url = deployment.settings["broker_url"].replace(deployment.redis.password, "hunter2%2Fhunter2")
    serve = deployment.serve(broker_url=f"{url}?socket_timeout=3", log_level="debug")

    assert deployment.client().solve(TINY_EXAMPLE)["status"] == "succeeded"
    eventually(lambda: "The broker does not answer" in serve.output() and "Cannot connect" in serve.output())
    assert "hunter2" not in serve.output() and "started again" not in serve.output()
