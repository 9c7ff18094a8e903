"""Verifiable local differential privacy."""
