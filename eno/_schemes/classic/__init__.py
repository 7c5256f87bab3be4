"""The schemes of `eno.classic`."""
