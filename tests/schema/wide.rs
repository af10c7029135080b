//! A very wide enum.

use std::fmt;

use lowertest::schema;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer};

/// Reads as a derived enum whose variants all have [`Fields`], but for a last unit variant. The
/// derive would make a visitor for each variant, and they take half a minute to compile.
struct Wide(Name, Option<Fields>);

#[derive(Deserialize)]
struct Fields {
    left: Box<Wide>,
    right: Vec<Wide>,
    limit: Option<u64>,
}

impl<'de> Deserialize<'de> for Wide {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_enum("Wide", VARIANTS, WideVisitor)
    }
}

struct WideVisitor;

impl<'de> Visitor<'de> for WideVisitor {
    type Value = Wide;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("enum Wide")
    }

    fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<Wide, A::Error> {
        match data.variant()? {
            (Name::Leaf, variant) => variant.unit_variant().map(|()| Wide(Name::Leaf, None)),
            (name, variant) => variant
                .struct_variant(&["left", "right", "limit"], FieldsVisitor)
                .map(|fields| Wide(name, Some(fields))),
        }
    }
}

struct FieldsVisitor;

impl<'de> Visitor<'de> for FieldsVisitor {
    type Value = Fields;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a struct variant")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<Fields, A::Error> {
        Fields::deserialize(SeqAccessDeserializer::new(seq))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Fields, A::Error> {
        Fields::deserialize(MapAccessDeserializer::new(map))
    }
}

macro_rules! wide {
    ($($variant:ident)*) => {
        const VARIANTS: &[&str] = &[$(stringify!($variant),)* "Leaf"];

        #[derive(Deserialize)]
        #[serde(variant_identifier)]
        enum Name {
            $($variant,)*
            Leaf,
        }
    };
}

wide! {
    Aa Ab Ac Ad Ae Af Ag Ah Ai Aj Ak Al Am An Ao Ap Aq Ar As At Au Av Aw Ax Ay Az Ba Bb Bc Bd Be
    Bf Bg Bh Bi Bj Bk Bl Bm Bn Bo Bp Bq Br Bs Bt Bu Bv Bw Bx By Bz Ca Cb Cc Cd Ce Cf Cg Ch Ci Cj
    Ck Cl Cm Cn Co Cp Cq Cr Cs Ct Cu Cv Cw Cx Cy Cz Da Db Dc Dd De Df Dg Dh Di Dj Dk Dl Dm Dn Do
    Dp Dq Dr Ds Dt Du Dv Dw Dx Dy Dz Ea Eb Ec Ed Ee Ef Eg Eh Ei Ej Ek El Em En Eo Ep Eq Er Es Et
    Eu Ev Ew Ex Ey Ez Fa Fb Fc Fd Fe Ff Fg Fh Fi Fj Fk Fl Fm Fn Fo Fp Fq Fr Fs Ft Fu Fv Fw Fx Fy
    Fz Ga Gb Gc Gd Ge Gf Gg Gh Gi Gj Gk Gl Gm Gn Go Gp Gq Gr Gs Gt Gu Gv Gw Gx Gy Gz Ha Hb Hc Hd
    He Hf Hg Hh Hi Hj Hk Hl Hm Hn Ho Hp Hq Hr Hs Ht Hu Hv Hw Hx Hy Hz Ia Ib Ic Id Ie If Ig Ih Ii
    Ij Ik Il Im In Io Ip Iq Ir Is It Iu Iv Iw Ix Iy Iz Ja Jb Jc Jd Je Jf Jg Jh Ji Jj Jk Jl Jm Jn
    Jo Jp Jq Jr Js Jt Ju Jv Jw Jx Jy Jz Ka Kb Kc Kd Ke Kf Kg Kh Ki Kj Kk Kl Km Kn Ko Kp Kq Kr Ks
    Kt Ku Kv Kw Kx Ky Kz La Lb Lc Ld Le Lf Lg Lh Li Lj Lk Ll Lm
}

#[test]
fn an_enum_of_300_variants_whose_last_alone_is_not_recursive() {
    let sheet = schema::of::<Wide>().unwrap().to_string();
    assert_eq!(sheet.matches(" left: Wide right: [Wide ...] limit?: u64)").count(), 299);
    assert!(sheet.ends_with("  | leaf\n"));
    assert_eq!(schema::examples::<Wide>().unwrap().len(), 300);
}
