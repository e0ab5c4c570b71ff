"""A signing key that stays in a smart card or another token, reached through PKCS#11."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from asn1crypto import x509
from pyhanko.sign.signers import Signer

from calc.project.certificates import parsed
from calc.project.problems import refuse


@contextmanager
def token_signer(
    module: Path, token_label: str | None, key_label: str | None, pin: Callable[[], str]
) -> Iterator[Signer]:
    try:
        import pkcs11
    except ImportError:
        raise refuse("signing with a token needs the extra `token`: pip install python-pkcs11") from None
    if not module.is_file():
        raise refuse("there is no such PKCS#11 module: name the library that came with the token", module)
    try:
        library = pkcs11.lib(str(module.absolute()))
    except (RuntimeError, OSError):
        cure = "name the library that came with the token, and check its configuration"
        raise refuse(f"this cannot be loaded as a PKCS#11 module: {cure}", module) from None
    try:
        tokens = [slot.get_token() for slot in library.get_slots(token_present=True)]
        ready = [token for token in tokens if token.flags & pkcs11.TokenFlag.TOKEN_INITIALIZED]
        token = _chosen(ready, token_label, "token", "--token-label")
        has_keypad = token.flags & pkcs11.TokenFlag.PROTECTED_AUTHENTICATION_PATH
        secret = pkcs11.PROTECTED_AUTH if has_keypad else pin()
        if not secret:  # it would count as a wrong attempt
            raise refuse("the PIN is empty: give the token's PIN")
        with token.open(user_pin=secret) as session:
            yield _signer(session, key_label, None if has_keypad else secret)
    except (pkcs11.PinIncorrect, pkcs11.PinInvalid, pkcs11.PinLenRange):
        raise refuse("wrong PIN: check it before you try again, since a token locks after a few attempts") from None
    except (pkcs11.PinLocked, pkcs11.PinExpired):
        raise refuse("the token's PIN is locked or has expired: reset it with the token's own program") from None
    except pkcs11.PKCS11Error as error:
        raise refuse(f"the token fails ({type(error).__name__}): check that it is plugged in and can sign") from None


def _signer(session: Any, key_label: str | None, pin: Any) -> Signer:
    from pkcs11 import Attribute, KeyType, ObjectClass, PKCS11Error
    from pyhanko.sign.pkcs11 import PKCS11Signer

    keys = list(session.get_objects({Attribute.CLASS: ObjectClass.PRIVATE_KEY, Attribute.SIGN: True}))
    key = _chosen(keys, key_label, "signing key", "--key-label")
    stored = [
        (entry, certificate)
        for entry in list(session.get_objects({Attribute.CLASS: ObjectClass.CERTIFICATE}))
        if (certificate := parsed(x509.Certificate, entry[Attribute.VALUE]))
    ]
    own = [certificate for entry, certificate in stored if key.id and entry[Attribute.ID] == key.id]
    own = own or [certificate for entry, certificate in stored if entry[Attribute.LABEL] == key.label]
    if not own:
        raise refuse(f"the token has no certificate with the id or the label of the key {key.label!r}: import it")
    try:
        asks_again = key[Attribute.ALWAYS_AUTHENTICATE]
    except PKCS11Error:
        asks_again = False
    return PKCS11Signer(
        session,
        signing_cert=max(own, key=lambda certificate: certificate.not_valid_after),
        ca_chain=[certificate for _, certificate in stored if certificate.ca],
        key_label=key.label,
        key_id=key.id or None,
        use_raw_mechanism=key.key_type == KeyType.EC,  # few tokens hash for ECDSA themselves
        base_sign_kwargs={"pin": pin} if asks_again and pin else None,
    )


def _chosen(found: list[Any], label: str | None, what: str, option: str) -> Any:
    matching = [each for each in found if label in (None, each.label)]
    if len(matching) == 1:
        return matching[0]
    if not found:
        raise refuse(f"there is no {what}: check that the right token is plugged in")
    if label is not None and matching:
        raise refuse(f"several {what}s have the label {label!r}: give each its own")
    cause = f"there are several {what}s" if matching else f"there is no {what} {label!r}"
    raise refuse(f"{cause}: choose with {option} one of {', '.join(sorted(repr(each.label) for each in found))}")
