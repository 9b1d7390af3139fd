import socket

from tests.support.service import mirab


def test_it_serves_only_this_machine():
    done = mirab("serve", "--host", "0.0.0.0", "--port", 0)
    assert done.returncode == 2
    assert "serves only this machine" in done.stderr


def test_a_port_in_use_gets_a_plain_message():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = mirab("serve", "--port", taken.getsockname()[1])
    assert done.returncode == 2
    assert "Choose another" in done.stderr


def test_a_file_that_is_no_database_is_left_as_it_is(tmp_path):
    (tmp_path / "mirab.db").write_text("notes " * 100)
    done = mirab("serve", "--port", 0, MIRAB_HOME=str(tmp_path))
    assert done.returncode == 2
    assert "not a database" in done.stderr
    assert (tmp_path / "mirab.db").read_text() == "notes " * 100
