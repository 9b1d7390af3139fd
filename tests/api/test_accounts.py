import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.service import PASSWORD, Server, mirab


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("accounts"), MIRAB_WORKERS="0") as running:
        running.add_user("root", "admin")
        yield running


def sign_in(server, name, password=PASSWORD, **headers):
    browser = server.client()
    return browser, browser.post("/auth/sign-in", json={"name": name, "password": password}, headers=headers)


def user_path(api, name):
    return next(f"/users/{user['id']}" for user in api.read("/users")["items"] if user["name"] == name)


def store(server):
    return Path(server.environment["MIRAB_HOME"], "mirab.db")


def test_signing_in_and_out(server):
    server.add_user("Ann", "viewer")
    browser, answer = sign_in(server, " ANN ")
    assert all(flag in answer.headers["set-cookie"] for flag in ("HttpOnly", "SameSite=lax"))
    assert browser.read("/auth/me") == {"name": "ann", "role": "viewer"}
    cookie = dict(browser.cookies)
    browser.post("/auth/sign-out")
    browser.cookies.update(cookie)
    assert browser.get("/auth/me").status_code == 401


def test_the_cookie_is_secure_behind_a_proxy_with_tls(server):
    assert "Secure" in sign_in(server, "root", **{"X-Forwarded-Proto": "https"})[1].headers["set-cookie"]


def test_a_sign_in_runs_out(server):
    browser, _ = sign_in(server, "root")
    with closing(sqlite3.connect(store(server))) as connection, connection:
        connection.execute("UPDATE tokens SET expires_at = '2001-01-01 00:00:00' WHERE expires_at IS NOT NULL")
    assert browser.get("/auth/me").status_code == 401


def test_no_secret_is_stored_or_logged(server, api):
    browser, _ = sign_in(server, "root")
    kept = store(server).read_bytes() + server.output().encode()
    for secret in (PASSWORD, api.headers["Authorization"].split()[1], *browser.cookies.values()):
        assert secret.encode() not in kept
    assert b"$argon2id$" in kept


def test_guessing_is_throttled_alike_for_known_and_unknown_names(server):
    server.add_user("bob", "viewer")
    for name in ("bob", "nobody"):
        answers = [sign_in(server, name, "a wrong guess")[1] for _ in range(6)]
        assert [answer.status_code for answer in answers] == [401] * 5 + [429]
        assert answers[0].json() == {"detail": "The name or the password is wrong."}
    assert 0 < int(sign_in(server, "bob")[1].headers["Retry-After"]) <= 300
    assert sign_in(server, "bob", **{"X-Forwarded-For": "192.0.2.1"})[1].status_code == 200


def test_a_token_works_until_it_is_revoked_and_only_its_user_sees_it(server):
    cat, dan = server.add_user("cat", "engineer"), server.add_user("dan", "engineer")
    made = cat.post("/tokens", json={"name": "nightly"}).json()
    assert [token["name"] for token in cat.read("/tokens")["items"]] == ["tests", "nightly"]
    assert dan.delete(f"/tokens/{made['id']}").status_code == 404
    assert server.client(made["token"]).read("/auth/me")["name"] == "cat"
    cat.delete(f"/tokens/{made['id']}")
    assert server.client(made["token"]).get("/auth/me").status_code == 401


def test_a_new_password_signs_out_other_browsers(server):
    server.add_user("eve", "viewer")
    (here, _), (there, _) = sign_in(server, "eve"), sign_in(server, "eve")
    assert (
        here.post("/auth/password", json={"current_password": "wrong", "password": "گذرواژهٔ تازه"}).status_code == 422
    )
    here.post("/auth/password", json={"current_password": PASSWORD, "password": "گذرواژهٔ تازه"}).raise_for_status()
    assert (here.get("/auth/me").status_code, there.get("/auth/me").status_code) == (200, 401)
    assert sign_in(server, "eve", "گذرواژهٔ تازه")[1].status_code == 200


def test_a_change_of_role_or_a_removal_takes_effect_at_once(server, api):
    fay = server.add_user("fay", "engineer")
    run_id = fay.submit(1)
    api.patch(user_path(api, "fay"), json={"role": "viewer"})
    assert fay.post("/runs", json={"system_id": 1}).status_code == 403
    api.delete(user_path(api, "fay"))
    assert fay.get("/runs").status_code == 401
    assert api.read(f"/runs/{run_id}")["owner"] == "fay"


def test_the_last_admin_stays(api):
    assert api.delete(user_path(api, "root")).status_code == 409
    assert api.patch(user_path(api, "root"), json={"role": "viewer"}).status_code == 409


def test_only_its_owner_or_an_admin_cancels_a_run(server, api):
    run_id = server.add_user("gil", "engineer").submit(1)
    assert server.add_user("hal", "engineer").post(f"/runs/{run_id}/cancel").status_code == 403
    assert api.post(f"/runs/{run_id}/cancel").json()["status"] == "cancelled"


@pytest.mark.parametrize("headers", [{"Origin": "https://other.example"}, {"Sec-Fetch-Site": "same-site"}])
def test_another_site_cannot_use_a_browser_s_sign_in(server, headers):
    browser, _ = sign_in(server, "root")
    assert browser.post("/runs", json={"system_id": 1}, headers=headers).status_code == 403


def test_with_an_account_any_host_name_and_a_proxy_will_do(api):
    assert api.get("/runs", headers={"Host": "mirab.example", "X-Forwarded-For": "192.0.2.1"}).status_code == 200


def test_the_commands_manage_accounts_of_a_running_server(tmp_path):
    with Server(tmp_path, MIRAB_WORKERS="0") as server:

        def user(*arguments, password=PASSWORD):
            return mirab("user", *arguments, stdin=f"{password}\n", **server.environment)

        assert "8 to" in user("add", "ann", password="short").stderr
        assert user("add", "ann", "--role", "viewer").returncode == 2
        assert server.api.get("/runs").status_code == 200
        assert user("add", "ann").stdout == "Added ann as admin.\n"
        assert server.api.get("/runs").status_code == 401
        assert server.client(user("token", "ann").stdout.strip()).get("/users").status_code == 200
        user("password", "ann", password="another password")
        assert sign_in(server, "ann", "another password")[1].status_code == 200
        assert "only admin" in user("remove", "ann").stderr
        assert user("list").stdout.split() == ["admin", "ann"]
