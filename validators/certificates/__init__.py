"""The certificate checker. It decides in integers, and imports no solver code.

docs/how-it-works/certificates.md states each rule and why it is valid.
`cover.py` is the place to start reading.
"""

from .claims import check_certificate
from .outcome import CertificateCheck

__all__ = ["CertificateCheck", "check_certificate"]
