"""ims_ipsec_pcscf flushes the kernel's IPsec state as it starts, and the tests of DNS silence the name server."""

from lab.dns import require_isolation

require_isolation()
