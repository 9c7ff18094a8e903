"""Trying a survey on answers at hand: `run`, with real exchanges or simulated noise."""
