//! Turns the list of kinds into the enums of their options, and into the calls that choose a kind
//! by its word in an option string or in a model file.

/// An entry is `Variant(Type): fit(Options) create(Options);`. The type implements `Stored`, and
/// `Fit` and `Create` as far as the entry names them.
macro_rules! kinds {
    ($(
        #[doc = $doc:literal]
        $variant:ident($kind:ty): $(fit($fit:ty))? $(create($create:ty))?;
    )+) => {
        use std::sync::Arc;

        use $crate::interface::{Create, Fit, Fitted, Kind, Schema, Stored};
        use $crate::marginal::{Fitting, MarginalSpec};
        use $crate::support::codec::Reader;
        use $crate::support::error::{Result, error};
        use $crate::support::matrix::Matrix;
        use $crate::support::message::opt;
        use $crate::support::syntax::Pairs;

        /// The kind of model to fit, with its own options.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum FitKind {
            $($(#[doc = $doc] $variant($fit),)?)+
        }

        /// How to make a model from parameters. Parses from a string such as
        /// `"model=clayton theta=2"`.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum CreateOptions {
            $($(#[doc = $doc] $variant($create),)?)+
        }

        impl FitKind {
            /// The words that the option `model` takes in a fit.
            pub(crate) fn words() -> Vec<&'static str> {
                [$($(<$kind as Fit<$fit>>::words(),)?)+].concat()
            }

            /// The options of the kind with one of those words.
            pub(crate) fn parse(word: &str, pairs: &mut Pairs) -> Result<Self> {
                $($(if <$kind as Fit<$fit>>::words().contains(&word) {
                    return <$kind as Fit<$fit>>::parse(word, pairs).map(Self::$variant);
                })?)+
                Err(error!(Option, "{} cannot be fitted", opt!("model={word}")))
            }

            pub(crate) fn keeps_missing(&self) -> bool {
                match self {
                    $($(Self::$variant(options) => <$kind as Fit<$fit>>::keeps_missing(options),)?)+
                }
            }

            pub(crate) fn is_series_by_itself(&self) -> bool {
                match self {
                    $($(Self::$variant(options) => {
                        <$kind as Fit<$fit>>::is_series_by_itself(options)
                    })?)+
                }
            }

            pub(crate) fn most_columns(&self) -> usize {
                match self {
                    $($(Self::$variant(options) => <$kind as Fit<$fit>>::most_columns(options),)?)+
                }
            }

            pub(crate) fn marginals(&mut self) -> Option<&mut Vec<MarginalSpec>> {
                match self {
                    $($(Self::$variant(options) => {
                        <$kind as Fit<$fit>>::marginals_option(options)
                    })?)+
                }
            }

            pub(crate) fn schema(&mut self) -> Option<&mut Schema> {
                match self {
                    $($(Self::$variant(options) => <$kind as Fit<$fit>>::schema_option(options),)?)+
                }
            }

            pub(crate) fn suit_to_ranks(&mut self, periods: &[f64]) -> Result<()> {
                match self {
                    $($(Self::$variant(options) => {
                        <$kind as Fit<$fit>>::suit_to_ranks(options, periods)
                    })?)+
                }
            }

            pub(crate) fn fit(&self, data: Matrix, fitting: Fitting) -> Result<Fitted> {
                match self {
                    $($(Self::$variant(options) => {
                        <$kind as Fit<$fit>>::fit(data, options, fitting)
                    })?)+
                }
            }
        }

        impl CreateOptions {
            /// The words that the option `model` takes in creating.
            pub(crate) fn words() -> Vec<&'static str> {
                [$($(<$kind as Create<$create>>::words(),)?)+].concat()
            }

            /// The options of the kind with one of those words.
            pub(crate) fn parse(word: &str, pairs: &mut Pairs) -> Result<Self> {
                $($(if <$kind as Create<$create>>::words().contains(&word) {
                    return <$kind as Create<$create>>::parse(word, pairs).map(Self::$variant);
                })?)+
                Err(error!(Option, "{} cannot be created", opt!("model={word}")))
            }

            pub(crate) fn create(&self, dim: usize, values: &[f64]) -> Result<Arc<dyn Kind>> {
                match self {
                    $($(Self::$variant(options) => {
                        <$kind as Create<$create>>::create(dim, options, values)
                    })?)+
                }
            }
        }

        /// Reads a kind's tag, and then its fields.
        pub(crate) fn read(input: &mut Reader) -> Result<Arc<dyn Kind>> {
            match input.word()? {
                $(<$kind as Stored>::TAG => <$kind as Stored>::load(input),)+
                other => Err(error!(
                    Format,
                    "its kind '{other}' is unknown to this version; upgrade copulagen"
                )),
            }
        }
    };
}

pub(super) use kinds;
