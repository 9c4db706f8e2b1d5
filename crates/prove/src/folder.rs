//! A folder of certificates that Coq alone can check again.

use crate::certificate::Certificate;
use crate::trusted::plain_name;
use itertools::Itertools;
use prstv_theory::FILES;
use std::collections::BTreeMap;

/// How the names of certificates and their listings begin.
pub const CERTIFICATE_PREFIX: &str = "proof_of_";

const SCRIPT: &str = r#"#!/bin/sh
# Checks the theory and the certificates in this folder with Coq or Rocq. Run it as `sh check.sh`.
# What is proved is defined in Statement/. Beside each certificate is its listing, as a .stv file.
# That copy is for the reader, and is not checked: the theorem is about `the_program` in the .v file.
set -e
CDPATH= cd -- "$(dirname -- "$0")"
if rocq compile --print-version >/dev/null 2>&1; then compile="rocq compile"; else compile=coqc; fi
for file in $(grep '/.*\.v$' _CoqProject); do
  echo "$file"
  $compile -q -Q . Prstv "$file"
done
for file in proof_of_*.v; do
  assumptions=$($compile -q -Q . Prstv "$file")
  echo "$file: $assumptions"
  # Coq says this of a theorem that assumes nothing.
  test "$assumptions" = "Closed under the global context"
done
echo "Coq accepts every file."
"#;

pub struct Folder<'a> {
    /// The path and the text of each file to write.
    pub files: Vec<(String, String)>,
    /// Each function whose usual file holds another certificate, with the file that it has instead.
    pub displaced: Vec<(&'a str, String)>,
}

impl<'a> Folder<'a> {
    /// `kept` has the content of the certificates and listings that are there already, by file name.
    /// None of them is changed.
    pub fn new(
        certificates: impl Iterator<Item = &'a Certificate>,
        mut kept: BTreeMap<String, Vec<u8>>,
    ) -> Folder<'a> {
        // A checkout may have given the embedded theory other line ends.
        let theory = FILES.iter().map(|&(path, text)| (path.into(), text.replace("\r\n", "\n")));
        let mut files = theory.collect_vec();
        let mut displaced = Vec::new();
        for Certificate { subject, text, listing, .. } in certificates {
            // Some file systems do not tell capitals from small letters.
            let usual = format!("{CERTIFICATE_PREFIX}{}", plain_name(subject).to_lowercase());
            let pair = |stem: &str| [(format!("{stem}.v"), text), (format!("{stem}.stv"), listing)];
            let fits = |(name, text): &(String, &String)| {
                kept.get(name).is_none_or(|old| old == text.as_bytes())
            };
            let (mut stem, mut number) = (usual.clone(), 1);
            while !pair(&stem).iter().all(fits) {
                number += 1;
                stem = format!("{usual}_{number}");
            }
            if stem != usual {
                displaced.push((subject.as_str(), format!("{stem}.v")));
            }
            for (name, text) in pair(&stem) {
                kept.insert(name.clone(), text.clone().into_bytes());
                files.push((name, text.clone()));
            }
        }
        let paths = FILES.iter().map(|&(path, _)| path).chain(kept.keys().map(String::as_str));
        let project =
            format!("-Q . Prstv\n{}\n", paths.filter(|path| path.ends_with(".v")).join("\n"));
        files.extend([("_CoqProject".into(), project), ("check.sh".into(), SCRIPT.into())]);
        Folder { files, displaced }
    }
}
