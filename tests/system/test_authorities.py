"""`ca_file` and the system's certificates, which are replaced in this test's own mount namespace."""

import subprocess

from lab.web import WebServer, make_certificate
from test_lookups import HERE, by_reference, reach


def test_ca_file_is_trusted_in_place_of_the_systems_certificates(lab, phone):
    store = lab.tables()
    public, private = make_certificate(store / "ca-certificates.crt"), make_certificate(lab.directory / "private.pem")
    name = subprocess.check_output(["openssl", "x509", "-hash", "-noout", "-in", public], text=True).strip()
    (store / f"{name}.0").write_bytes(public.read_bytes())
    subprocess.run(["mount", "--bind", store, "/etc/ssl/certs"], check=True)
    lab.callback(subprocess.run, ["umount", "/etc/ssl/certs"], check=True)
    web, here, default = lab.enter_context(WebServer(lambda e: e.answer(HERE), public)), lab.peer(), lab.peer()
    reach(phone, lab.ecscf(here, default, LOCATION_HOSTS=web.address), here, by_reference(web.url))
    reach(phone, lab.ecscf(here, default, LOCATION_HOSTS=web.address, CA_FILE=private), default, by_reference(web.url))
