"""Generates what workflow systems need from the tools' own option declarations."""
