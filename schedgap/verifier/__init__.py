"""Checks certificates. It trusts only the instance, and shares no code with the models or the kernels.

Start at `verdict.py`. docs/certificates.md has the format, and proves each rule.
"""
