//! Names that a target reserves, and what they become.

use std::collections::{BTreeMap, BTreeSet};

use crate::Dialect;

/// The last four are those of Giac, which also reads Maple's language.
const MAPLE: &str = "D I O Pi pi gamma Beta Psi Zeta Chi Ci Si Ei Li Shi Re Im Order Digits Catalan GAMMA FAIL true false \
    infinity undefined constants and or not xor implies by do done elif else end error export fi for from global if in \
    intersect local minus mod module next od option options proc quit read return save stop subset then to try catch \
    finally union use uses while break description assuming abs add arctan cos cosh diff eval exp factor fracdiff int \
    length limit ln log max min mul op order product rand root series sign signum sin sinh sqrt sum tan tanh time type \
    value Sum Int Diff Limit Product Matrix Vector Array degree coeff floor ceil round trunc frac norm list set table \
    array map seq subs solve plot print piecewise erf binomial e i epsilon step";

const PYTHON: &str = "False None True and as assert async await break class continue def del elif else except finally for \
    from global if import in is lambda nonlocal not or pass raise return try while with yield sp series terms equations \
    formula Caputo";

/// The built-in names of Mathematica all start with a capital. These are the ones short enough to pass for a parameter.
const MATHEMATICA: &str = "C D E I K N O Pi Re Im Do If In On Or Up Dt";

const MATLAB: &str = "break case catch classdef continue do else elseif end endif for function global if otherwise parfor \
    persistent return spmd switch try until while gamma beta psi pi eps i j I J e Inf NaN nan inf true false ans sqrt exp log \
    sin cos tan sinh cosh tanh atan";

/// Keywords, and option variables, which have values.
const MAXIMA: &str = "and do else elseif for from if in next not or step then thru unless while true false inf minf und ind \
    infinity lambda gamma beta psi li numer simp float domain values functions labels rules props aliases arrays context \
    contexts error features fpprec gcd ibase obase linel prompt algebraic keepfloat radexpand exponentialize demoivre \
    expon expop facts macros infolists dependencies gradefs myoptions structures ratvars timer trace poislim";

fn listed(list: &str, name: &str) -> bool {
    list.split(' ').any(|word| word == name)
}

fn is_reserved(dialect: Dialect, name: &str) -> bool {
    match dialect {
        Dialect::Text | Dialect::Latex => false,
        Dialect::Maple => listed(MAPLE, name),
        Dialect::Sympy => listed(PYTHON, name),
        Dialect::Matlab => listed(MATLAB, name),
        Dialect::Maxima => listed(MAXIMA, name),
        Dialect::Mathematica => {
            let capitalised = name.starts_with(|c: char| c.is_ascii_uppercase());
            let word = name.len() > 2 && name.bytes().all(|b| b.is_ascii_alphabetic());
            name.contains('_') || listed(MATHEMATICA, name) || capitalised && word
        }
    }
}

/// A new name for each of `names` that `dialect` reserves, distinct from all the others.
pub(crate) fn renames(dialect: Dialect, names: &BTreeSet<String>) -> BTreeMap<String, String> {
    let mut taken = names.clone();
    let mut renamed = BTreeMap::new();
    for name in names.iter().filter(|name| is_reserved(dialect, name)) {
        let (mut new, suffix) = match dialect {
            Dialect::Mathematica if name.contains('_') => (name.replace('_', ""), "v"),
            Dialect::Mathematica => (format!("v{name}"), "v"),
            _ => (format!("{name}_"), "_"),
        };
        if is_reserved(dialect, &new) {
            new.insert(0, 'v');
        }
        while !taken.insert(new.clone()) {
            new.push_str(suffix);
        }
        renamed.insert(name.clone(), new);
    }
    renamed
}

#[cfg(test)]
mod tests {
    use super::*;

    fn renamed(dialect: Dialect, names: &[&str]) -> Vec<String> {
        renames(dialect, &names.iter().map(ToString::to_string).collect()).into_values().collect()
    }

    #[test]
    fn a_new_name_collides_with_no_other() {
        assert_eq!(renamed(Dialect::Maple, &["I", "I_", "S"]), ["I__"]);
        assert_eq!(renamed(Dialect::Mathematica, &["I", "vI", "beta_h", "betah"]), ["vIv", "betahv"]);
        assert_eq!(renamed(Dialect::Mathematica, &["R_e"]), ["vRe"]);
    }
}
