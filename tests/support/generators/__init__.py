"""Seeded random inputs."""
