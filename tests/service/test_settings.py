"""Reading the settings. These only read addresses: nothing is called."""

import ssl

import pytest

from railbase.errors import InvalidInput
from railbase_service.logs import redact
from railbase_service.settings import load_settings
from railbase_service.settings.broker_url import parse_broker_url
from railbase_service.settings.database_url import parse_database_url


@pytest.mark.parametrize(
    ("variable", "text", "expected"),
    [
        ("root_path", "railbase/", "/railbase"),
        ("root_path", "/tools/railbase", "/tools/railbase"),
        ("root_path", "/", ""),
        ("cors_origins", "HTTPS://ERP.test:443/, http://[::1]:3000", ("https://erp.test", "http://[::1]:3000")),
        ("cors_origins", '["https://erp.test"]', ("https://erp.test",)),
        ("cors_origins", "https://erp.test,*", ("*",)),
        ("tile_url", "https://{s}.tiles.test/{z}/{x}/{-y}.png", "https://{s}.tiles.test/{z}/{x}/{-y}.png"),
        ("solve_threads", "3", 3),
    ],
)
def test_a_value_is_read_in_its_usual_spellings(monkeypatch, variable, text, expected):
    monkeypatch.setenv(f"RAILBASE_{variable.upper()}", text)
    assert getattr(load_settings(), variable) == expected


@pytest.mark.parametrize(
    ("variable", "text"),
    [
        ("root_path", "https://erp.test/railbase"),
        ("root_path", "/a/../b"),
        ("cors_origins", "erp.test"),
        ("cors_origins", "https://erp.test/page"),
        ("cors_origins", "[https://erp.test"),
        ("tile_url", "https://tiles.test/map.png"),
        ("tile_url", "file:///{z}/{x}/{y}.png"),
        ("solve_threads", "0"),
        ("broker_url", "amqp://me:hunter2@queue.test"),
        *(("broker_url", f"redis://:{p}@queue.test/0") for p in ("a/hunter2", "hunter2/a", "1/hunter2", "1?hunter2")),
        ("broker_url", "redis://:1#hunter2@queue.test/0"),
        ("broker_url", "redis://:hunter2@queue.test:port/0"),
        ("broker_url", "redis://:hunter2@queue.test/first"),
        ("broker_url", "redis://:hunter2@[::1/0"),
        ("broker_url", "redis://:hunter2@queue.test/0?socket_timeout=soon"),
        ("broker_url", "redis://:hunter2@queue.test/0?sockettimeout=3"),
        ("broker_url", "redis://:hunter2@queue.test/0?ssl_cert_reqs=required"),
        ("broker_url", "rediss://:hunter2@queue.test/0?ssl_cert_reqs=requird"),
        ("broker_url", "rediss://:hunter2@queue.test/0?ssl_ca_certs=/no/such/file"),
        ("broker_url", "redis+socket://redis.sock"),
        ("broker_url", "sqla+sqlite:///:memory:"),
        ("database_url", "postgresql://me:hunter2@db.test:port/plans"),
        ("database_url", "postgresql://me:hunter2@db.test:70000/plans"),
        ("database_url", "postgresql://me:a@hunter2@db.test/plans"),
        ("database_url", "postgresql://me:a@b/hunter2@db.test/plans"),
        ("database_url", "postgresql://me:a@b?hunter2@db.test/plans"),
        ("database_url", "postgresql://me:hunter2@db.test/plans?pgbouncer=true"),
        ("database_url", "postgresql://me:hunter2@db.test/plans?connect_timeout=soon"),
        ("database_url", "postgresql://me:hunter2@/plans?host=a.test,b.test&port=1,2,3"),
        ("database_url", "sqlite:///"),
    ],
)
def test_a_value_that_cannot_work_is_refused_by_name_without_its_secret(monkeypatch, variable, text):
    monkeypatch.setenv(f"RAILBASE_{variable.upper()}", text)
    with pytest.raises(InvalidInput, match=f"RAILBASE_{variable.upper()}: ") as refused:
        load_settings()
    assert "hunter2" not in str(refused.value)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("postgres://me:a%2Fb%40c@db.test/plans", {"password": "a/b@c", "host": "db.test", "dbname": "plans"}),
        ("postgresql://me:a/b?c@db.test:6432/plans", {"password": "a/b?c", "host": "db.test", "port": 6432}),
        ("postgresql://a.test:1,[::1]:2/plans", {"host": "a.test,::1", "port": "1,2"}),
        ("postgresql://a.test,b.test:2/plans", {"host": "a.test,b.test", "port": ",2"}),
        ("postgresql://me@%2Frun%2Fpostgresql/plans", {"host": "/run/postgresql", "user": "me"}),
        ("postgresql:///plans?host=/run/postgresql&user=a@b", {"host": "/run/postgresql", "user": "a@b"}),
        ("postgresql://db.test:5432/plans?user=a@b", {"host": "db.test", "port": 5432, "user": "a@b"}),
        ("postgresql://me@/plans?host=a.test:1&host=b.test:2", {"host": "a.test,b.test", "port": "1,2"}),
    ],
)
def test_a_postgres_url_is_read_as_libpq_or_sqlalchemy_would(text, expected):
    url = parse_database_url(text)
    assert expected.items() <= url.get_dialect()().create_connect_args(url)[1].items()


@pytest.mark.parametrize(
    ("query", "mode", "host_checked"),
    [
        ("", ssl.CERT_REQUIRED, True),
        ("?ssl_check_hostname=false", ssl.CERT_REQUIRED, False),
        ("?ssl_cert_reqs=CERT_NONE", ssl.CERT_NONE, False),
    ],
)
def test_tls_is_verified_unless_the_url_says_otherwise(query, mode, host_checked):
    tls = parse_broker_url(f"rediss://queue.test{query}").tls
    assert (tls["ssl_cert_reqs"], tls["ssl_check_hostname"]) == (mode, host_checked)


@pytest.mark.parametrize(
    "line",
    [
        "Cannot connect to redis://:a/hunter2@queue.test:6379/0: refused",
        "postgresql://me:a@hunter2@db.test/plans",
        "rediss://queue.test?ssl_password=hunter2&db=1",
        "Bearer rbk_hunter2 and whsec_hunter2+/=",
    ],
)
def test_the_log_masks_secrets(line):
    assert "hunter2" not in redact(line)
