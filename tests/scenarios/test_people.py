import pytest

from capacity_model.scenarios.file.people import SignInError, read_sign_in, served_sign_in
from capacity_model.scenarios.file.serving import WITH_SIGN_IN
from tests.people import write_sign_in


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
        ({"preferred_username": "ana@plant.example"}, "stranger"),
    ],
)
def test_a_role_goes_by_the_verified_address_and_then_its_domain(home, claims, role):
    write_sign_in(home)
    assert read_sign_in().person({"is_logged_in": True, **claims}).role == role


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
