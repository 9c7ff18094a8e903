"""The errors and warnings of vldp. None ever holds a respondent's value, a key or a token."""


class VldpError(Exception):
    """The base of every error that vldp raises on purpose."""


class InputError(VldpError, ValueError):
    """An argument, file or setting is wrong. The message names the cause and the remedy."""


class ProtocolError(VldpError):
    """The peer's message was refused, or the peer refused ours. The exchange is over."""


class UnavailableError(VldpError):
    """The collector or its database cannot be used just now. Trying again is safe."""


class StateError(VldpError, RuntimeError):
    """The caller used a state machine out of turn."""


class VldpWarning(UserWarning):
    """The request works, but with less accuracy or protection than one might expect."""
