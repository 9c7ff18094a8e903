"""The implementation of vldp. Programs import `vldp`; backends import `vldp_core.groups`."""
