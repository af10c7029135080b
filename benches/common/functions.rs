//! An enum of 300 variants, as wide and as alike as the built-in functions of a database.

use fastrand::Rng;
use serde::{Deserialize, Serialize};

macro_rules! functions {
    ($($name:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
        pub enum Function { $($name,)* }

        const ALL: [Function; 300] = [$(Function::$name,)*];
    };
}

/// Every variant is as likely as any other, so no small cache can hide the cost of a look-up.
pub fn function(rng: &mut Rng) -> Function {
    ALL[rng.usize(..ALL.len())]
}

functions! {
    AddInt16, AddInt32, AddInt64, AddUint16, AddUint32, AddUint64, AddFloat32, AddFloat64,
    AddNumeric, SubInt16, SubInt32, SubInt64, SubUint16, SubUint32, SubUint64, SubFloat32,
    SubFloat64, SubNumeric, MulInt16, MulInt32, MulInt64, MulUint16, MulUint32, MulUint64,
    MulFloat32, MulFloat64, MulNumeric, DivInt16, DivInt32, DivInt64, DivUint16, DivUint32,
    DivUint64, DivFloat32, DivFloat64, DivNumeric, ModInt16, ModInt32, ModInt64, ModUint16,
    ModUint32, ModUint64, ModFloat32, ModFloat64, ModNumeric, NegInt16, NegInt32, NegInt64,
    NegUint16, NegUint32, NegUint64, NegFloat32, NegFloat64, NegNumeric, AbsInt16, AbsInt32,
    AbsInt64, AbsUint16, AbsUint32, AbsUint64, AbsFloat32, AbsFloat64, AbsNumeric, MaxInt16,
    MaxInt32, MaxInt64, MaxUint16, MaxUint32, MaxUint64, MaxFloat32, MaxFloat64, MaxNumeric,
    MinInt16, MinInt32, MinInt64, MinUint16, MinUint32, MinUint64, MinFloat32, MinFloat64,
    MinNumeric, SumInt16, SumInt32, SumInt64, SumUint16, SumUint32, SumUint64, SumFloat32,
    SumFloat64, SumNumeric, BitAndInt16, BitAndInt32, BitAndInt64, BitAndUint16, BitAndUint32,
    BitAndUint64, BitOrInt16, BitOrInt32, BitOrInt64, BitOrUint16, BitOrUint32, BitOrUint64,
    BitXorInt16, BitXorInt32, BitXorInt64, BitXorUint16, BitXorUint32, BitXorUint64, BitNotInt16,
    BitNotInt32, BitNotInt64, BitNotUint16, BitNotUint32, BitNotUint64, BitShiftLeftInt16,
    BitShiftLeftInt32, BitShiftLeftInt64, BitShiftLeftUint16, BitShiftLeftUint32,
    BitShiftLeftUint64, BitShiftRightInt16, BitShiftRightInt32, BitShiftRightInt64,
    BitShiftRightUint16, BitShiftRightUint32, BitShiftRightUint64, CeilFloat32, CeilFloat64,
    CeilNumeric, FloorFloat32, FloorFloat64, FloorNumeric, RoundFloat32, RoundFloat64, RoundNumeric,
    TruncFloat32, TruncFloat64, TruncNumeric, SqrtFloat32, SqrtFloat64, SqrtNumeric,
    CastInt16ToInt32, CastInt16ToInt64, CastInt16ToFloat32, CastInt16ToFloat64, CastInt16ToNumeric,
    CastInt16ToString, CastInt32ToInt16, CastInt32ToInt64, CastInt32ToFloat32, CastInt32ToFloat64,
    CastInt32ToNumeric, CastInt32ToString, CastInt64ToInt16, CastInt64ToInt32, CastInt64ToFloat32,
    CastInt64ToFloat64, CastInt64ToNumeric, CastInt64ToString, CastFloat32ToInt16,
    CastFloat32ToInt32, CastFloat32ToInt64, CastFloat32ToFloat64, CastFloat32ToNumeric,
    CastFloat32ToString, CastFloat64ToInt16, CastFloat64ToInt32, CastFloat64ToInt64,
    CastFloat64ToFloat32, CastFloat64ToNumeric, CastFloat64ToString, CastNumericToInt16,
    CastNumericToInt32, CastNumericToInt64, CastNumericToFloat32, CastNumericToFloat64,
    CastNumericToString, CastStringToInt16, CastStringToInt32, CastStringToInt64,
    CastStringToFloat32, CastStringToFloat64, CastStringToNumeric, CastBoolToString,
    CastStringToBool, CastDateToString, CastStringToDate, CastTimeToString, CastStringToTime,
    CastTimestampToString, CastStringToTimestamp, CastTimestampTzToString, CastStringToTimestampTz,
    CastIntervalToString, CastStringToInterval, CastBytesToString, CastStringToBytes,
    CastJsonbToString, CastStringToJsonb, CastUuidToString, CastStringToUuid, ExtractDate,
    ExtractTime, ExtractTimestamp, ExtractTimestampTz, ExtractInterval, DatePartDate, DatePartTime,
    DatePartTimestamp, DatePartTimestampTz, DatePartInterval, DateTruncDate, DateTruncTime,
    DateTruncTimestamp, DateTruncTimestampTz, DateTruncInterval, MaxDate, MaxTime, MaxTimestamp,
    MaxTimestampTz, MaxInterval, MinDate, MinTime, MinTimestamp, MinTimestampTz, MinInterval, And,
    Or, Not, Eq, NotEq, Lt, Lte, Gt, Gte, IsNull, IsTrue, IsFalse, Coalesce, Greatest, Least,
    NullIf, Concat, ConcatWs, Substr, Replace, Trim, TrimLeading, TrimTrailing, Upper, Lower, Left,
    Right, Position, PadLeading, RepeatString, SplitPart, CharLength, ByteLength, Ascii, Chr,
    IsLikeMatch, IsRegexpMatch, RegexpReplace, Encode, Decode, Digest, Cos, Sin, Tan, Acos, Asin,
    Atan, Cot, Exp, Ln, Log10, Power, JsonbGetString, JsonbGetPath, JsonbContains, JsonbConcat,
    JsonbTypeof, JsonbPretty, JsonbBuildArray, JsonbBuildObject, ArrayCreate, ArrayIndex,
    ArrayLength, ArrayContains, ArrayToString, ListCreate, ListIndex, ListLength, ListSlice,
    MapGetValue, MapContainsKey, RecordCreate, RecordGet, Count,
}
