//! A folder of certificates that Coq alone can check again.

use crate::certificate::Certificate;
use crate::trusted::plain_name;
use itertools::Itertools;
use prstv_syntax::FreshNames;
use prstv_theory::FILES;

const SCRIPT: &str = r#"#!/bin/sh
# Checks the theory and the certificates in this folder with Coq 8.16. Run it as `sh check.sh`.
# What is proved is defined in Statement/. Beside each certificate is the listing that it is about.
set -e
cd "$(dirname "$0")"
for file in $(grep '/.*\.v$' _CoqProject); do
  echo "$file"
  coqc -q -Q . Prstv "$file"
done
for file in proof_of_*.v; do
  assumptions=$(coqc -q -Q . Prstv "$file")
  echo "$file: $assumptions"
  # Coq says this of a theorem that assumes nothing.
  test "$assumptions" = "Closed under the global context"
done
echo "Coq accepts every file."
"#;

/// The path and the text of each file.
pub fn folder<'a>(certificates: impl Iterator<Item = &'a Certificate>) -> Vec<(String, String)> {
    // A checkout may have given the embedded theory other line ends.
    let mut files =
        FILES.iter().map(|&(path, text)| (path.into(), text.replace("\r\n", "\n"))).collect_vec();
    let mut names = FreshNames::default();
    for certificate in certificates {
        // Some file systems do not tell capitals from small letters.
        let name = names.take(&plain_name(&certificate.subject).to_lowercase());
        files.push((format!("proof_of_{name}.v"), certificate.text.clone()));
        files.push((format!("proof_of_{name}.stv"), certificate.listing.clone()));
    }
    let paths = files.iter().map(|(path, _): &(String, String)| path);
    let project = format!("-Q . Prstv\n{}\n", paths.filter(|path| path.ends_with(".v")).join("\n"));
    files.extend([("_CoqProject".into(), project), ("check.sh".into(), SCRIPT.into())]);
    files
}
