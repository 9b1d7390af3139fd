import pytest
from playwright.sync_api import expect

from tests.support.service import PASSWORD, Server


@pytest.fixture
def server(tmp_path):
    with Server(tmp_path, MIRAB_WORKERS="0") as running:
        yield running


def sign_in(page, name, password=PASSWORD):
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
    page.get_by_label("Name").fill(name)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()


def add_user(page, name, role):
    page.get_by_role("button", name="Add a user").click()
    page.get_by_label("Name").fill(name)
    page.get_by_label("Role").select_option(role)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Add", exact=True).click()


def test_a_single_user_s_server_becomes_a_team_s(page, server):
    page.goto("/users")
    add_user(page, "ann", "admin")
    sign_in(page, "ann")
    add_user(page, "bob", "viewer")
    expect(page.get_by_role("row", name="bob Viewer")).to_be_visible()

    page.get_by_role("link", name="ann").click()
    page.get_by_label("What it is for").fill("nightly")
    page.get_by_role("button", name="Make a token").click()
    script = server.client(page.locator(".secret").inner_text())
    assert script.read("/auth/me")["name"] == "ann"
    page.get_by_role("button", name="Revoke").click()
    page.get_by_role("button", name="Revoke token").click()
    expect(page.get_by_role("row", name="nightly")).to_have_count(0)
    assert script.get("/auth/me").status_code == 401

    page.get_by_role("button", name="Sign out").click()
    sign_in(page, "bob")
    page.get_by_role("link", name="Dez", exact=True).click()
    expect(page.get_by_text("ask an admin for the role of engineer")).to_be_visible()
    expect(page.get_by_role("link", name="Users")).to_have_count(0)


def test_signing_in_leads_back_to_the_page_that_was_asked_for(page, server, complaints):
    server.add_user("ann", "admin")
    page.goto("/systems/2")
    sign_in(page, "ann", "a wrong guess")
    expect(page.get_by_role("alert")).to_have_text("The name or the password is wrong.")
    assert "401" in complaints.pop()
    sign_in(page, "ann")
    expect(page.get_by_role("heading", level=1)).to_have_text("Dez")


def test_signing_in_never_leads_to_another_site(page, server):
    server.add_user("ann", "admin")
    page.goto("/sign-in?next=//127.0.0.1:1/")
    sign_in(page, "ann")
    expect(page).to_have_url(f"{server.url}/")


def test_the_page_says_when_no_worker_is_alive(page):
    page.goto("/systems/2")
    expect(page.locator("#service")).to_contain_text("No worker is alive")
