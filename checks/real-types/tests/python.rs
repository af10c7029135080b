//! Python types that serde-generate makes from `Schema::to_registry` read a Rust value.
//!
//! `LOWERTEST_PYTHON` names a Python that has numpy, which serde-generate's runtime needs.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use lowertest::schema;
use serde::{Deserialize, Serialize};
use serde_generate::{CodeGeneratorConfig, Encoding, SourceInstaller, python3};
use serde_reflection::Registry;

#[derive(Serialize, Deserialize)]
enum Plan {
    Get(String),
    Top { input: Box<Plan>, limit: Slot<Option<u32>>, names: Slot<BTreeMap<String, (bool, i8)>> },
    Union(Vec<Plan>),
}

#[derive(Serialize, Deserialize)]
struct Slot<T> {
    item: T,
}

const SCRIPT: &str = r#"
import plans
bytes = open("value.bin", "rb").read()
plan = plans.Plan.bincode_deserialize(bytes)
assert plan.bincode_serialize() == bytes
top = plan.value[0]
print(type(top).__name__, top.input.value, type(top.limit).__name__, int(top.limit.item),
      int(top.names.item["é"][1]))
"#;

#[test]
fn generated_python_reads_a_value() {
    let ours = schema::of::<Plan>().unwrap().to_registry().unwrap();
    // A binary format has the numbers of the variants, and JSON has their names.
    let registry: Registry = bincode::deserialize(&bincode::serialize(&ours).unwrap()).unwrap();
    assert_eq!(serde_json::to_value(&registry).unwrap(), serde_json::to_value(&ours).unwrap());

    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("python");
    let _ = fs::remove_dir_all(&folder);
    let installer = python3::Installer::new(folder.clone(), None);
    let config = CodeGeneratorConfig::new("plans".into()).with_encodings([Encoding::Bincode]);
    installer.install_module(&config, &registry).unwrap();
    installer.install_serde_runtime().unwrap();
    installer.install_bincode_runtime().unwrap();

    let plan: Plan =
        lowertest::from_str("(union [(top (get orders) 7 ({é: [true -3]}))])").unwrap();
    fs::write(folder.join("value.bin"), bincode::serialize(&plan).unwrap()).unwrap();
    let python = env::var_os("LOWERTEST_PYTHON").unwrap_or("python3".into());
    let output = Command::new(python).args(["-c", SCRIPT]).current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(
        String::from_utf8_lossy(&output.stdout).trim(),
        "Plan__Top orders SlotOptionU32 7 -3"
    );
}
