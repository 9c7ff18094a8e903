"""The one failure that is worth another try."""

from vldp_core.errors import VldpError


class UnavailableError(VldpError):
    """The collector or its database cannot be used just now. Trying again is safe."""
