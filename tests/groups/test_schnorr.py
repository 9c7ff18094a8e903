from dataclasses import replace
from itertools import count

import gmpy2
import pytest

from vldp_backends import schnorr
from vldp_backends.schnorr_parameters import SCHNORR2048, SCHNORR3072

pytestmark = pytest.mark.parametrize("parameters", [SCHNORR2048, SCHNORR3072], ids=["2048", "3072"])


def test_the_moduli_are_the_first_primes_that_the_seed_gives(parameters):
    orders = (replace(parameters, order_counter=counter) for counter in count())
    assert next(each for each in orders if gmpy2.is_prime(each.order())) == parameters
    moduli = (replace(parameters, modulus_counter=counter) for counter in count())
    assert next(each for each in moduli if gmpy2.is_prime(each.modulus())) == parameters

    p, q = parameters.modulus(), parameters.order()
    assert (p.bit_length(), q.bit_length()) == (parameters.bits, 256)
    assert (p - 1) % q == 0
    assert (p - 1) % q**2 != 0


def test_every_secret_goes_to_powmod_sec_at_full_length(parameters, monkeypatch):
    group = schnorr.Schnorr(parameters)
    exponents = []

    def recording(base, exponent, modulus):
        exponents.append(exponent)
        return gmpy2.powmod_sec(base, exponent, modulus)

    monkeypatch.setattr(schnorr, "powmod_sec", recording)
    scalars = [0, 1, 2, -1, 2**64, 2**224 - 1, 2**224, group.order, 2**300]
    elements = [group.generator] * len(scalars)
    group.combine(scalars, elements)
    group.combine_many([(scalars, elements)])
    assert len(exponents) == 2 * len(scalars)
    assert all(224 < exponent.bit_length() <= 256 for exponent in exponents)
