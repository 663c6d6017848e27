//! The user's files as one library, whichever ones they name.

use std::collections::HashSet;
use std::fs;

use itertools::Itertools;

use super::source::{VhdlFile, from_latin1, to_latin1};
use crate::error::{Result, bail};
use crate::flow::tool::Workspace;

pub(super) struct Library {
    /// Each file that has any code, with its name. GHDL refuses one of nothing but comments.
    pub sources: Vec<(String, VhdlFile)>,
    /// Each file that uses a unit which no file has, with that unit's library and name.
    pub gaps: Vec<(String, String)>,
}

impl Library {
    /// Rewrites the staged files so that every library that they name is the one that they are all in.
    pub fn join(workspace: &Workspace, files: &[String]) -> Result<Self> {
        let mut sources = Vec::new();
        for file in files {
            let source = VhdlFile::new(from_latin1(&fs::read(workspace.path(file))?));
            sources.extend(source.has_code().then_some((file, source)));
        }
        let libraries: HashSet<_> =
            sources.iter().flat_map(|(_, source)| source.libraries()).collect();
        let units = sources.iter().flat_map(|(_, source)| source.units().unique()).collect_vec();
        if let Some(unit) = units.iter().duplicates().next().filter(|_| !libraries.is_empty()) {
            bail!(
                "two files declare {unit}, and all the files of --rtl go into one library; leave one out"
            );
        }
        let units = HashSet::from_iter(units);
        let mut joined = Self { sources: Vec::new(), gaps: Vec::new() };
        for (file, source) in &sources {
            let is_missing = |&(library, unit): &(&str, &str)| {
                libraries.contains(library) && unit != "all" && !units.contains(unit)
            };
            let gap = source.uses().find(is_missing);
            joined
                .gaps
                .extend(gap.map(|(library, unit)| (file.to_string(), format!("{library}.{unit}"))));
            let source = source.in_one_library(&libraries, &units);
            write(workspace, file, source.text())?;
            joined.sources.push((file.to_string(), source));
        }
        Ok(joined)
    }
}

pub(super) fn write(workspace: &Workspace, file: &str, text: &str) -> Result<()> {
    workspace.put(file, to_latin1(text))
}
