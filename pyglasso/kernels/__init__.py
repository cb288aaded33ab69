"""Compiled loops. They hold no Python objects and write no messages."""
