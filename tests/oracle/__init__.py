"""Definitions and checks that share nothing with polargen, for the stress test and benchmark."""
