"""Design review and sign-off: diff, release, sign and verify."""

import logging
import warnings

for _library in ("pyhanko", "pyhanko_certvalidator"):  # they log tracebacks of what we report in words
    logging.getLogger(_library).setLevel(logging.CRITICAL + 1)
warnings.filterwarnings("ignore", module="pyhanko")
