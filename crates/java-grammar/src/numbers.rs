//! Whether a numeric literal fits its type (JLS 3.10.1, 3.10.2).

/// How an integer literal relates to the range of its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum IntegerFit {
    Fits,
    /// 2147483648 and its `long` twin.
    OnlyNegated,
    TooLarge,
}

/// `text` starts with an integer literal.
pub(crate) fn integer_fit(text: &str) -> (IntegerFit, &str) {
    let literal = &text[..text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(text.len())];
    if literal.len() < 10 {
        return (IntegerFit::Fits, literal);
    }
    let (number, bits) = literal.strip_suffix(['l', 'L']).map_or((literal, 32), |number| (number, 64));
    let (digits, radix) = match number.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&number[2..], 16),
        [b'0', b'b' | b'B', ..] => (&number[2..], 2),
        [b'0', ..] => (number, 8),
        _ => (number, 10),
    };
    let add = |value: u128, digit: u32| value.saturating_mul(radix.into()).saturating_add(digit.into());
    let value = digits.chars().filter_map(|c| c.to_digit(radix)).fold(0, add);
    let fit = match radix {
        10 if value == 1 << (bits - 1) => IntegerFit::OnlyNegated,
        10 if value >> (bits - 1) != 0 => IntegerFit::TooLarge,
        _ if value >> bits != 0 => IntegerFit::TooLarge,
        _ => IntegerFit::Fits,
    };
    (fit, literal)
}

/// "large" or "small", if the floating-point `literal` rounds to infinity, or to zero without being zero.
pub(crate) fn float_fault(literal: &str) -> Option<&'static str> {
    if literal.len() < 30 && !literal.contains(['e', 'E', 'p', 'P']) {
        return None;
    }
    let literal = literal.replace('_', "").to_ascii_lowercase();
    let single = literal.ends_with('f');
    let number = literal.strip_suffix(['f', 'd']).unwrap_or(&literal);
    if let Some(hex) = number.strip_prefix("0x") {
        return hex_fault(hex, single);
    }
    let value = if single { number.parse::<f32>().ok()?.into() } else { number.parse::<f64>().ok()? };
    let nonzero = number.bytes().take_while(|&byte| byte != b'e').any(|byte| matches!(byte, b'1'..=b'9'));
    if value.is_infinite() { Some("large") } else { (value == 0.0 && nonzero).then_some("small") }
}

fn hex_fault(number: &str, single: bool) -> Option<&'static str> {
    let (significand, exponent) = number.split_once('p')?;
    let beyond = if exponent.starts_with('-') { i64::MIN } else { i64::MAX } / 2;
    let exponent = exponent.parse::<i32>().map_or(beyond, i64::from);
    let whole_bits = 4 * significand.find('.').unwrap_or(significand.len()) as i64;
    let digits = significand.chars().filter_map(|c| c.to_digit(16));
    let mut bits = digits.flat_map(|digit| [8, 4, 2, 1].map(|bit| digit & bit != 0));
    // The power of two of the leading 1.
    let power = exponent + whole_bits - 1 - bits.position(|bit| bit)? as i64;
    let (precision, largest, smallest) = if single { (24, 127, -149) } else { (53, 1023, -1074) };
    if power > largest
        || (power == largest && bits.clone().take(precision).filter(|&bit| bit).count() == precision)
    {
        return Some("large");
    }
    (power < smallest - 1 || (power == smallest - 1 && !bits.any(|bit| bit))).then_some("small")
}
