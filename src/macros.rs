//! Macros that the whole crate uses.

/// `?` without the conversion, which costs two calls in a debug build. Tests run in those.
macro_rules! tri {
    ($result:expr) => {
        match $result {
            Ok(value) => value,
            Err(error) => return Err(error),
        }
    };
}

/// Hands `$each` all the methods of `serde::Deserializer`, with their arguments but the visitor.
macro_rules! every_request {
    ($each:ident $(, $($first:tt)*)?) => {
        $each! {
            $($($first)*)?
            deserialize_any() deserialize_bool() deserialize_char() deserialize_ignored_any()
            deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
            deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
            deserialize_f32() deserialize_f64() deserialize_str() deserialize_string()
            deserialize_bytes() deserialize_byte_buf() deserialize_option() deserialize_unit()
            deserialize_seq() deserialize_map() deserialize_identifier()
            deserialize_tuple(len: usize)
            deserialize_unit_struct(name: &'static str)
            deserialize_newtype_struct(name: &'static str)
            deserialize_tuple_struct(name: &'static str, len: usize)
            deserialize_struct(name: &'static str, fields: &'static [&'static str])
            deserialize_enum(name: &'static str, variants: &'static [&'static str])
        }
    };
}

/// Makes one type serve for all the compound values of a `serde::Serializer`.
macro_rules! compounds_are {
    ($compound:ty) => {
        type SerializeSeq = $compound;
        type SerializeTuple = $compound;
        type SerializeTupleStruct = $compound;
        type SerializeTupleVariant = $compound;
        type SerializeMap = $compound;
        type SerializeStruct = $compound;
        type SerializeStructVariant = $compound;
    };
}

/// A result that is known to be `Ok`. Copying all of it straight after a call has written a small
/// value into it stalls the processor. A debug build is spared the temporaries.
macro_rules! forward {
    ($result:ident) => {{
        #[cfg(not(debug_assertions))]
        let $result = match $result {
            Ok(value) if size_of_val(&value) <= 24 => Ok(value),
            result => result,
        };
        $result
    }};
}

/// The result of a call on a rare path. If the call wrote straight to where the paths meet, the
/// common one would have to go through memory too.
macro_rules! detour {
    ($call:expr) => {{
        let result = $call;
        #[cfg(not(debug_assertions))]
        std::hint::black_box(&result);
        result
    }};
}

/// Gives `$result` once `$close` has succeeded, or the error that `$failed` makes of its own.
macro_rules! finish {
    ($result:expr, $close:expr, |$error:ident| $failed:expr) => {{
        let result = $result;
        if let Err($error) = result {
            Err($failed)
        } else if let Err(error) = $close {
            Err(error)
        } else {
            forward!(result)
        }
    }};
}

/// About where the stack ends.
macro_rules! stack_address {
    () => {{
        let local = 0u8;
        &raw const local as usize
    }};
}
