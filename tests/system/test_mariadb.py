"""The tests of stored state again, on MariaDB."""

import sys

import pytest

import database
from lab.system import ROOT
from test_released_state import test_calls_go_on_across_the_upgrade, test_stored_state_opens_whole  # noqa: F401

sys.path.append(str(ROOT / "tests/soak"))
from test_restart import (  # noqa: E402, F401
    test_calls_and_psap_states_are_still_there, test_calls_go_on_while_the_database_fails_and_it_catches_up,
    test_clean_stop_loses_no_change_and_no_audit_line, test_database_does_not_undo_what_the_peer_was_told,
    test_leases_are_still_there, test_long_record_comes_back_whole, test_registrations_are_still_there)


@pytest.fixture(scope="module", autouse=True)
def mariadb(tmp_path_factory):
    database.mariadb = database.MariaDB(tmp_path_factory.mktemp("mariadb"))
    yield
    database.mariadb.stop()
    database.mariadb = None
