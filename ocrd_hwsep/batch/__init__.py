"""Loose scans to a classified workspace with its report."""
