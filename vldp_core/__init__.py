"""The implementation of vldp. Programs import `vldp`; backends import `vldp_core.groups`."""

__version__ = "0.3.0"
