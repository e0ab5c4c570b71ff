"""What `verify` can say, and cannot, of the time of each signature and of revocation."""

from collections.abc import Iterator

from calc.review.seals.certificates import holder, when
from calc.review.seals.signatures import Examined, Seals


def time_of(signature: Examined) -> str:
    return (
        f"trusted time {when(signature.proof.time)}" if signature.proof and signature.proof.time else "no trusted time"
    )


def revocation_of(signature: Examined) -> str:
    as_of = signature.reliance.checked_as_of
    return f"revocation checked as of {when(as_of)}" if as_of else "revocation not checked"


def remarks(seals: Seals) -> Iterator[str]:
    owned = [(f"The {stamp} on the signature {each.role}", stamp) for each in seals.signatures for stamp in each.stamps]
    for title, stamp in (*owned, *((f"The document's {stamp}", stamp) for stamp in seals.stamps)):
        if stamp.proves:
            later = "".join(f" Since it was renewed, {news}." for news in stamp.reliance.revoked_later)
            yield f"{title} is trusted.{later}"
        elif not stamp.damage:
            yield f"{title} is no proof of time: {stamp.reliance.objection}."
    for signature in seals.signatures:
        for news in signature.reliance.revoked_later if not signature.distrust else ():
            yield f"{signature.role} ({signature.name}): {news}, but a trusted time stamp shows that it signed earlier."
    if renewal := _renewal(seals):
        yield renewal
    yield from seals.unused


def _renewal(seals: Seals) -> str | None:
    """Only the last stamps need it: they vouch for those before."""
    trusted = [stamp for stamp in seals.stamps if stamp.proves][-1:]
    trusted += [each.proof for each in seals.signatures if each.proof and not trusted]
    ends = [certificate.not_valid_after for stamp in trusted for certificate in stamp.reliance.chain]
    return f"To keep the proof of time, run `stressbook timestamp` before {min(ends):%Y-%m-%d}." if ends else None


def unchecked(seals: Seals) -> Iterator[str]:
    signatures = seals.signatures
    stamps = [stamp for stamp in (*(s for each in signatures for s in each.stamps), *seals.stamps) if stamp.proves]
    judged = [(each.certificate, each.reliance) for each in signatures]
    judged += [(each.certificate, each.reliance) for each in stamps]
    dates = [reliance.checked_as_of for _, reliance in judged if reliance.checked_as_of]
    names = [name for own, reliance in judged for name in (reliance.unchecked if reliance.chain else [holder(own)])]
    if not dates:
        yield "revocation of the certificates, since nothing is asked of the network"
    else:
        if names:
            yield f"revocation of the certificates of {', '.join(dict.fromkeys(names))}, on which there are no data"
        yield f"revocation later than the data at hand, of which the oldest are of {when(min(dates))}"
    if untimed := [each.role for each in signatures if not each.proof]:
        whose = f" of {', '.join(untimed)}" if len(untimed) < len(signatures) else ""
        yield f"the time of signing{whose}, which is the signer's own clock and no trusted time"
