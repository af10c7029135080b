//! Seeded values, biased to the ones that a format gets wrong.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde_bytes::ByteBuf;

pub trait Generate {
    fn generate(source: &mut Source) -> Self;
}

pub struct Source {
    pub rng: Rng,
    /// How many more branches the value may have.
    fuel: usize,
}

impl Source {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Source { fuel: rng.usize(1..16), rng }
    }

    pub fn any<T: Generate>(&mut self) -> T {
        T::generate(self)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    /// A few random edits, which favour the characters that mean something.
    pub fn mutate(&mut self, text: &str) -> String {
        #[rustfmt::skip]
        const PIECES: &[&str] = &[
            "(", ")", "[", "]", "{", "}", ":", "\"", "'", "\\", "\\u", "//", "/*", "*/", " ", "\r",
            "\n", "é", "’", "\u{feff}", "\0", "-", ".", "0x", "e999", "r#", "b", "#", "$", " null ",
            " () ", " [] ", " x ", " 300 ", " $a ", " ..$a ", " $b = ", " item: ", " item.next: ",
            " x: 1 ", " 1: null ", " (bool 1) ",
        ];
        let mut chars: Vec<char> = text.chars().collect();
        for _ in 0..self.rng.usize(1..4) {
            let start = self.rng.usize(..=chars.len());
            let end = chars.len().min(start + self.rng.usize(..12));
            match self.rng.u8(..10) {
                0 => chars.truncate(start),
                1 | 2 => drop(chars.drain(start..end)),
                3 => drop(chars.splice(start..start, chars[start..end].to_vec())),
                _ => drop(chars.splice(start..start, self.pick(PIECES).chars())),
            }
        }
        chars.into_iter().collect()
    }

    /// The number of a variant, where those from `leaves` up to `all` are recursive.
    pub fn variant(&mut self, leaves: usize, all: usize) -> usize {
        if self.fuel == 0 || self.rng.usize(..3) == 0 {
            return self.rng.usize(..leaves);
        }
        self.fuel -= 1;
        self.rng.usize(leaves..all)
    }
}

macro_rules! integers {
    ($($integer:ident)*) => {$(
        impl Generate for $integer {
            fn generate(source: &mut Source) -> Self {
                let any = source.rng.$integer(..);
                let shorter = any >> source.rng.u32(..Self::BITS);
                source.pick(&[0, 1, Self::MIN, Self::MAX, any, shorter, shorter])
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 i128 u8 u16 u32 u64 u128);

macro_rules! floats {
    ($($float:ident)*) => {$(
        /// Never NaN, which equals nothing.
        impl Generate for $float {
            fn generate(source: &mut Source) -> Self {
                let any = Self::from_bits(source.any());
                let any = if any.is_nan() { Self::NEG_INFINITY } else { any };
                let round = Self::from(source.any::<i16>()) / 4.0;
                source.pick(&[-0.0, 1e21, Self::MAX, Self::INFINITY, any, any, round, round])
            }
        }
    )*};
}

floats!(f32 f64);

impl Generate for bool {
    fn generate(source: &mut Source) -> Self {
        source.rng.bool()
    }
}

impl Generate for char {
    fn generate(source: &mut Source) -> Self {
        const AWKWARD: &str = "\"'\\/*#$;:,()[]{} \n\r\t\0\u{7f}\u{85}\u{a0}\u{feff}\u{2028}é“猫🦀";
        match source.rng.u8(..4) {
            0 => source.rng.char(..),
            1 => source.rng.alphanumeric(),
            _ => source.pick(&AWKWARD.chars().collect::<Vec<_>>()),
        }
    }
}

impl Generate for String {
    fn generate(source: &mut Source) -> Self {
        const AWKWARD: &[&str] = &[
            "", "null", "true", "True", "inf", "NaN", "0042", "1e3", "-0", "7", "a,b", "a b",
            "a.b", "Dot", "word", "$x", "..$x", "// no", "/* no", "\r\n", "r#", "()",
        ];
        match source.rng.bool() {
            true => source.pick(AWKWARD).to_owned(),
            false => (0..source.rng.usize(..12)).map(|_| source.any::<char>()).collect(),
        }
    }
}

impl Generate for ByteBuf {
    fn generate(source: &mut Source) -> Self {
        ByteBuf::from(if source.any() { source.any() } else { source.any::<String>().into_bytes() })
    }
}

impl Generate for () {
    fn generate(_: &mut Source) {}
}

impl<T: Generate> Generate for Option<T> {
    fn generate(source: &mut Source) -> Self {
        (source.rng.u8(..3) > 0).then(|| source.any())
    }
}

impl<T: Generate> Generate for Box<T> {
    fn generate(source: &mut Source) -> Self {
        Box::new(source.any())
    }
}

impl<T: Generate> Generate for Vec<T> {
    fn generate(source: &mut Source) -> Self {
        (0..source.rng.usize(..4)).map(|_| source.any()).collect()
    }
}

impl<K: Generate + Ord, V: Generate> Generate for BTreeMap<K, V> {
    fn generate(source: &mut Source) -> Self {
        source.any::<Vec<(K, V)>>().into_iter().collect()
    }
}

impl<A: Generate, B: Generate> Generate for (A, B) {
    fn generate(source: &mut Source) -> Self {
        (source.any(), source.any())
    }
}
