"""The resource servers that the cases run against."""
from . import cose
from .cose import Key
from .encoding import Map, noise

ISSUER, OTHER_ISSUER, AUDIENCE = "as.example", "other.example", "sensor"
AS_URI = "coap://as.example/token"
CNONCE_LIFETIME = 60

KEY = Key(cose.CCM_64_128, noise(b"token key", 16))
OTHER_KEY = Key(cose.CCM_64_128, noise(b"other issuer", 16))
UNTRUSTED_KEY = Key(cose.CCM_64_128, noise(b"untrusted", 16))
CCM_256_KEY = Key(cose.CCM_128_256, noise(b"ccm", 32))
GCM_128_KEY = Key(cose.A128GCM, noise(b"gcm 128", 16))
GCM_256_KEY = Key(cose.A256GCM, noise(b"gcm 256", 32))
HMAC_64_KEY = Key(cose.HMAC_64, noise(b"hmac 64", 32))
HMAC_256_KEY = Key(cose.HMAC_256, noise(b"hmac 256", 32))
SIGNING_KEY = Key(cose.ES256, noise(b"es256", 31))
DERIVATION_KEY = noise(b"derivation", 32)


def trust(key: Key, issuer: str = ISSUER, exclusive: bool = False) -> Map:
    held = b"\x04" + cose.pair(*cose.point(key.secret)) if key.alg == cose.ES256 else key.secret
    return {"issuer": issuer, "alg": key.alg, "key": held.hex(), "exclusive": exclusive}


BASE: Map = {
    "as_uri": AS_URI,
    "audiences": [AUDIENCE, "building"],
    "keys": [trust(KEY)],
    "scopes": {"read": {"/temp": ["GET"]}, "write": {"/temp": ["PUT"]},
               "admin": {"/config": ["GET", "DELETE"]}},
    "max_clients": 2,
}
FURTHER_KEYS = [CCM_256_KEY, GCM_128_KEY, GCM_256_KEY, HMAC_64_KEY, HMAC_256_KEY, SIGNING_KEY]

CONFIGS: dict[str, Map] = {name: {**BASE, **changes} for name, changes in dict[str, Map]({
    "plain": {},
    "aif": {"aif": True},
    "algorithms": {"keys": [trust(key) for key in [KEY, *FURTHER_KEYS]]},
    "two-issuers": {"keys": [trust(KEY), trust(OTHER_KEY, OTHER_ISSUER)]},
    "exclusive-key": {"keys": [trust(KEY, exclusive=True)]},
    "no-expiry": {"allow_no_expiry": True},
    "omit-salt": {"omit_absent_salt": True},
    "cnonce": {"cnonce_lifetime": CNONCE_LIFETIME},
    "clockless": {"clockless": True},
    "clockless-cnonce": {"clockless": True, "cnonce_lifetime": CNONCE_LIFETIME},
    "clockless-decimal": {"clockless": True, "exi_decimal": True},
    "revocation": {"revoked_hashes": 4},
    "introspection": {"introspection": True},
    "workflow": {"workflow": True},
    "signed-revocation": {"keys": [trust(SIGNING_KEY)], "revoked_hashes": 4},
    "dtls": {"keys": [trust(KEY), trust(HMAC_64_KEY), trust(OTHER_KEY, OTHER_ISSUER)]},
    "dtls-deriving": {"keys": [{**trust(key), "derivation_key": DERIVATION_KEY.hex()}
                               for key in (KEY, HMAC_64_KEY)]},
}).items()}
