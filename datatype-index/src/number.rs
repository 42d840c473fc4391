//! Exact rationals behind a machine-word fast path.

use std::cmp::Ordering;
use std::fmt;
use std::num::NonZeroU64;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Pow, Signed, ToPrimitive, Zero};

/// A fraction in lowest terms. It is `Small` whenever it fits, so equal numbers are identical.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Number {
    Small(i64, NonZeroU64),
    Big(Box<BigRational>),
}

impl Number {
    /// Reads `[+-]digits[.digits]`, where either run of digits may be empty but not both.
    pub fn parse_decimal(text: &str) -> Option<Number> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = || whole.bytes().chain(fraction.bytes());
        let count = whole.len() + fraction.len();
        if count == 0 || !digits().all(|digit| digit.is_ascii_digit()) {
            return None;
        }
        let sign: i64 = if text.starts_with('-') { -1 } else { 1 };
        if count <= 18 {
            let scaled = digits().fold(0, |sum: i64, digit| sum * 10 + i64::from(digit - b'0'));
            return Some(Number::fraction(sign * scaled, 10u64.pow(fraction.len() as u32)));
        }
        let scaled = BigInt::parse_bytes(&digits().collect::<Vec<u8>>(), 10)? * sign;
        Some(match fraction.len() {
            0 => BigRational::from_integer(scaled).into(),
            places => BigRational::new(scaled, BigInt::from(10).pow(places)).into(),
        })
    }

    fn fraction(numerator: i64, denominator: u64) -> Number {
        if denominator == 1 {
            return numerator.into();
        }
        let divisor = numerator.unsigned_abs().gcd(&denominator);
        let denominator = NonZeroU64::new(denominator / divisor).unwrap_or(NonZeroU64::MIN);
        Number::Small(numerator / divisor as i64, denominator)
    }

    fn big(&self) -> BigRational {
        match self {
            Number::Small(n, d) => BigRational::new_raw((*n).into(), d.get().into()),
            Number::Big(big) => (**big).clone(),
        }
    }

    pub fn to_i64(&self) -> Option<i64> {
        match self {
            Number::Small(n, NonZeroU64::MIN) => Some(*n),
            _ => None,
        }
    }

    pub fn roughly(&self) -> f64 {
        match self {
            Number::Small(n, d) => *n as f64 / d.get() as f64,
            Number::Big(big) => big.to_f64().unwrap_or_default(),
        }
    }

    pub fn is_integer(&self) -> bool {
        match self {
            Number::Small(_, d) => d.get() == 1,
            Number::Big(big) => big.is_integer(),
        }
    }

    /// How many places the decimal expansion has, if it ends.
    pub fn decimal_places(&self) -> Option<u64> {
        match self {
            Number::Small(_, d) => {
                let twos = d.trailing_zeros();
                let odd = d.get() >> twos;
                let fives = odd.ilog(5);
                (5u64.pow(fives) == odd).then_some(twos.max(fives).into())
            }
            Number::Big(big) => {
                let twos = big.denom().trailing_zeros().unwrap_or(0);
                let (mut odd, mut fives) = (big.denom() >> twos, 0);
                while (&odd % 5u8).is_zero() {
                    odd /= 5u8;
                    fives += 1;
                }
                odd.is_one().then_some(twos.max(fives))
            }
        }
    }

    pub fn floor(&self) -> Number {
        match self {
            Number::Small(n, d) => (i128::from(*n).div_euclid(d.get().into()) as i64).into(),
            Number::Big(big) => big.floor().into(),
        }
    }

    /// The numerator and the denominator, if sums of their products fit in 128 bits.
    fn small(&self) -> Option<(i128, i128)> {
        match self {
            Number::Small(n, d) => Some(((*n).into(), i64::try_from(d.get()).ok()?.into())),
            Number::Big(_) => None,
        }
    }

    /// A fraction with a positive denominator, if it fits before it is reduced.
    fn fitting(numerator: i128, denominator: i128) -> Option<Number> {
        let denominator = i64::try_from(denominator).ok()?.unsigned_abs();
        Some(Number::fraction(numerator.try_into().ok()?, denominator))
    }

    pub fn plus(&self, other: &Number) -> Number {
        let small = self.small().zip(other.small());
        small
            .and_then(|((a, b), (c, d))| Number::fitting(a * d + c * b, b * d))
            .unwrap_or_else(|| (self.big() + other.big()).into())
    }

    pub fn minus(&self, other: &Number) -> Number {
        self.plus(&other.times(-1))
    }

    pub fn offset(&self, by: i64) -> Number {
        self.plus(&by.into())
    }

    pub fn product(&self, other: &Number) -> Number {
        let small = self.small().zip(other.small());
        small
            .and_then(|((a, b), (c, d))| Number::fitting(a * c, b * d))
            .unwrap_or_else(|| (self.big() * other.big()).into())
    }

    pub fn times(&self, factor: i64) -> Number {
        self.product(&factor.into())
    }

    pub fn divided_by(&self, divisor: &Number) -> Option<Number> {
        let small = self.small().zip(divisor.small());
        (divisor.signum() != 0).then(|| {
            small
                .and_then(|((a, b), (c, d))| Number::fitting(a * d * c.signum(), b * c.abs()))
                .unwrap_or_else(|| (self.big() / divisor.big()).into())
        })
    }

    pub fn signum(&self) -> i64 {
        self.cmp(&0.into()) as i64
    }

    pub fn abs(&self) -> Number {
        self.times(self.signum())
    }

    /// Euclidean division of the floor by a positive divisor.
    pub fn div_rem(&self, divisor: i64) -> (Number, i64) {
        let floor = self.floor();
        if let Some(n) = floor.to_i64() {
            return (n.div_euclid(divisor).into(), n.rem_euclid(divisor));
        }
        let (quotient, remainder) = floor.big().to_integer().div_mod_floor(&divisor.into());
        (BigRational::from_integer(quotient).into(), remainder.to_i64().unwrap_or(0))
    }

    /// `self - lower` for integers, saturating.
    pub fn distance_from(&self, lower: &Number) -> u64 {
        match self.to_i64().zip(lower.to_i64()) {
            Some((upper, lower)) => upper.abs_diff(lower),
            None => (self.big() - lower.big()).to_u64().unwrap_or(u64::MAX),
        }
    }
}

impl From<i64> for Number {
    fn from(n: i64) -> Number {
        Number::Small(n, NonZeroU64::MIN)
    }
}

impl From<BigRational> for Number {
    fn from(big: BigRational) -> Number {
        match (big.numer().to_i64(), big.denom().to_u64().and_then(NonZeroU64::new)) {
            (Some(n), Some(d)) => Number::Small(n, d),
            _ => Number::Big(Box::new(big)),
        }
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Number) -> Ordering {
        if let (Number::Small(a, b), Number::Small(c, d)) = (self, other) {
            return (i128::from(*a) * i128::from(d.get()))
                .cmp(&(i128::from(*c) * i128::from(b.get())));
        }
        // num-rational compares by recursing on continued fractions, which long numerals overflow.
        let (left, right) = (self.big(), other.big());
        (left.numer() * right.denom()).cmp(&(right.numer() * left.denom()))
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Number) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let big = self.big();
        let Some(places @ 1..) = self.decimal_places() else {
            return write!(f, "{big}");
        };
        let mut digits =
            (big.numer().abs() * BigInt::from(10).pow(places) / big.denom()).to_string();
        digits.insert_str(0, &"0".repeat((places as usize + 1).saturating_sub(digits.len())));
        let (whole, fraction) = digits.split_at(digits.len() - places as usize);
        write!(f, "{}{whole}.{fraction}", if big.is_negative() { "-" } else { "" })
    }
}
