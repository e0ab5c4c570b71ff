"""The rules on who signs a release, and in what order."""

from calc.project.releases import Role
from calc.project.settings import Settings


def roles_of(settings: Settings) -> list[Role]:
    return [Role(role=signatory.role, name=signatory.name) for signatory in settings.signatories]
