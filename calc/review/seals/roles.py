"""The rules on who signs a release, and in what order."""

from typing import Any

from calc.project.releases import Role
from calc.project.settings import Settings


def roles_of(settings: Settings) -> list[Role]:
    return [
        Role(role=each.role, name=each.name, certificate=each.certificate.sha256 if each.certificate else "")
        for each in settings.signatories
    ]


def admits(role: Role, certificate: Any) -> bool:
    """Whether the certificate is to be trusted is another matter."""
    return role.certificate in ("", certificate.sha256.hex())
