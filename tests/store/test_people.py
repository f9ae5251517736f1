import time

import pytest

from capacity_model.store.access import sign_outs
from capacity_model.store.access.people import SignInError, read_sign_in, served_sign_in
from capacity_model.store.serving import WITH_SIGN_IN
from tests.people import EDITOR, STRANGER, VIEWER, claims_of, write_sign_in

GOOGLE = {"iss": "https://accounts.google.com"}
ENTRA = {"iss": "https://login.microsoftonline.com/t1/v2.0", "tid": "t1", "email_verified": None}
GUEST = ENTRA | {"idp": "https://sts.windows.net/t2/"}


def role_of(address, **claims):
    return read_sign_in().person(claims_of(address, **claims)).role


def set_up(home, lines=""):
    path = write_sign_in(home)
    path.write_text(lines + path.read_text())


@pytest.mark.parametrize(
    ("claims", "role"),
    [
        ({"email": "ANA@Plant.example"}, "editor"),
        ({"email": "sam@plant.example", "email_verified": True}, "viewer"),
        ({"email": "ana@plant.example", "email_verified": False}, "stranger"),
        ({"email": "ana@plant.example", "email_verified": "false"}, "stranger"),
        ({"email": "ana@plant.example", "is_logged_in": False}, "stranger"),
        ({"email": "sam@otherplant.example"}, "stranger"),
        ({"email": "sam@sub.plant.example"}, "stranger"),
        ({"email": "sam@plant.example@other.example"}, "stranger"),
        ({"preferred_username": EDITOR}, "stranger"),
        ({"email": EDITOR, "email_verified": None}, "stranger"),
        ({"email": EDITOR, "iat": None}, "stranger"),
        (GOOGLE | {"email": EDITOR, "hd": "plant.example"}, "editor"),
        (GOOGLE | {"email": EDITOR}, "stranger"),  # a personal account
        (ENTRA | {"preferred_username": EDITOR}, "editor"),
        (ENTRA | {"preferred_username": EDITOR, "idp": "https://sts.windows.net/t1/"}, "editor"),
        (ENTRA | {"preferred_username": VIEWER, "email": EDITOR}, "viewer"),
        (ENTRA | {"preferred_username": VIEWER, "email": EDITOR, "xms_edov": True}, "editor"),
        (ENTRA | {"preferred_username": EDITOR, "acct": 1}, "stranger"),
        (ENTRA | {"preferred_username": EDITOR, "idp": "live.com"}, "stranger"),
        (ENTRA | {"preferred_username": EDITOR, "iss": "https://other.example/t1/"}, "stranger"),
        (GUEST | {"preferred_username": EDITOR, "email": EDITOR}, "stranger"),
        (GUEST | {"email": EDITOR, "xms_edov": False}, "stranger"),
        (GUEST | {"email": EDITOR, "xms_edov": True}, "editor"),
    ],
)
def test_a_role_goes_by_the_address_that_is_vouched_for_and_then_its_domain(home, claims, role):
    set_up(home)
    assert role_of(None, **claims) == role


def test_google_vouches_for_gmail(home):
    path = write_sign_in(home)
    path.write_text(path.read_text().replace("ben@plant.example", "ben@gmail.com"))
    assert role_of("ben@gmail.com", **GOOGLE) == "editor"


def test_trust_covers_only_a_provider_that_has_no_way_to_say(home):
    set_up(home, "trust_email = true")

    assert role_of(EDITOR, email_verified=None) == "editor"
    for claims in ({"email_verified": False}, GUEST, GOOGLE):
        assert role_of(EDITOR, **claims) == "stranger"


def test_a_blocked_address_is_shut_out_whatever_else_it_is_called_or_listed_as(home):
    set_up(home, f'blocked = ["{VIEWER.upper()}", "{EDITOR}"]')

    assert [role_of(it) for it in (VIEWER, EDITOR)] == ["stranger"] * 2
    assert role_of("kim@plant.example") == "viewer"
    assert role_of(VIEWER, preferred_username="s.lee@plant.example", **ENTRA) == "stranger"


@pytest.mark.parametrize(("line", "hours"), [("", 12), ("sign_in_hours = 0.5", 0.5)])
def test_a_sign_in_ends_after_a_working_day_or_the_stated_time(home, line, hours):
    set_up(home, line)
    just_ending = time.time() - hours * 3600

    assert role_of(EDITOR, iat=just_ending + 600) == "editor"
    assert role_of(EDITOR, iat=just_ending) == "stranger"


def test_signing_out_ends_that_sign_in_and_earlier_ones_even_after_a_restart(home):
    set_up(home)
    now = int(time.time())

    sign_outs.sign_out(claims_of(EDITOR, iat=now, nonce="a"))
    sign_outs.sign_out(claims_of(STRANGER, iat=now, nonce="a"))
    sign_outs._ended.cache_clear()

    assert role_of(EDITOR, iat=now, nonce="a") == role_of(EDITOR, iat=now - 9) == "stranger"
    assert role_of(EDITOR, iat=now, nonce="b") == "editor"
    assert role_of(VIEWER, iat=now - 9) == "viewer"


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("client_secret", "# client_secret", "needs client_secret"),
        ("[auth]", "[oauth]", "needs redirect_uri"),
        ("editors =", "editor =", "editor is not known. editors must list"),
        ('["@plant.example"]', '"@plant.example"', "viewers must be a list"),
        ('"@plant.example"', '"*"', "neither an address nor a domain"),
        ('"@plant.example"', '"Ana@plant.example"', "in both"),
        ("/oauth2callback", "/", "must end in /oauth2callback"),
        ("0123456789abcdef", "x", "at least 32"),
        ("/.well-known", "/common/v2.0/.well-known", "any organisation"),
        ("/.well-known", "/Organizations/v2.0/.well-known", "any organisation"),
        ("editors =", 'sign_in_hours = "8"\neditors =', "number from 0.25 to 720"),
        ("editors =", 'trust_email = "false"\neditors =', "true or false"),
        ("client_id", "blocked = []\nclient_id", "Move blocked above"),
        ('"planner"', "planner", "line 8"),
    ],
)
def test_an_incomplete_configuration_says_what_it_lacks(home, old, new, complaint):
    path = write_sign_in(home)
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(SignInError, match=complaint):
        read_sign_in()


def test_neither_another_way_of_starting_nor_a_lost_file_opens_the_store(home, monkeypatch):
    path = write_sign_in(home)
    with pytest.raises(SignInError, match="capacity-planner app"):
        served_sign_in()

    monkeypatch.setenv(WITH_SIGN_IN, str(path))
    path.unlink()
    with pytest.raises(SignInError, match="No such file"):
        served_sign_in()
