//! The example models, built in so that an installed program has them.

macro_rules! embedded {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../examples/", $name, ".ham")))),*] };
}

/// The name and the text of each example. The text starts with a comment that says what it is.
pub fn examples() -> impl Iterator<Item = (&'static str, &'static str)> {
    const EXAMPLES: &[(&str, &str)] = embedded! {
        "abel" "bagley-torvik" "blasius" "bratu" "burgers-coupled" "constraint" "covid"
        "damped-fractional" "duffing" "duffing-frequency" "eco-epidemic" "eco-epidemic-as-printed"
        "eco-epidemic-symbolic" "eigenvalue" "falkner-skan" "fisher" "fractional-forcing" "fredholm"
        "hutchinson" "kdv" "khan-pop" "lane-emden" "lorenz" "nanofluid"
        "outside-the-space" "pantograph" "pendulum" "relaxation" "riccati-fractional"
        "second-grade" "seirs" "shrinking-sheet" "sir"
        "sir-births" "sir-fractional" "sir-fractional-as-printed" "sir-integral"
        "sir-mixed-orders" "sir-seasonal" "sir-symbolic" "sir-three-hbars"
        "stretching-sheet" "taylor" "thomas-fermi" "van-der-pol" "volterra" "volterra-population"
    };
    EXAMPLES.iter().copied()
}
