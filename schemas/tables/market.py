"""The indices, curves and bond quotes that a close used."""

from schemas.table import Table, day, flag, integer, number, text

_CURVE = text("Role of the curve.", one_of=("discount", "nominal", "real"))
_MATURITY = number("Maturity in years.")

PRICE_INDICES = Table(
    "price_indices",
    "Each price index as it was known at the valuation date.",
    {
        "index_name": text("Its name in the settings."),
        "period": text("Month, quarter or year."),
        "starts": day("First day of the period."),
        "level": number("Level, on the newest base."),
        "yearly_rate": number("Growth over twelve months.", nullable=True),
        "status": text(
            "`provisional` as flagged by the publisher; `interpolated` in a gap; `extended` when "
            "not yet out.",
            one_of=("published", "provisional", "interpolated", "extended"),
        ),
    },
    key=("index_name", "period"),
)

CURVES = Table(
    "curves",
    "Each interest-rate curve by whole year, up to 60 years.",
    {
        "curve": _CURVE,
        "dated": day("Date of the curve; null if it has none.", nullable=True),
        "source": text("File, series or setting that gave it."),
        "maturity_years": _MATURITY,
        "spot_rate": number("Annually compounded."),
        "forward_rate": number("Rate of the year that ends at this maturity."),
        "discount_factor": number("Value of 1 paid at this maturity."),
    },
    key=("curve", "maturity_years"),
)

CURVE_FITS = Table(
    "curve_fits",
    "The curves fitted to bond prices.",
    {
        "curve": _CURVE,
        "dated": day("Date of the quotes."),
        "model": text("Formula of the curve.", one_of=("svensson", "nelson_siegel")),
        "b0": number("Level, as a decimal."),
        "b1": number("Slope."),
        "b2": number("First hump."),
        "b3": number("Second hump; 0 for Nelson-Siegel."),
        "tau1": number("Scale of the slope and first hump, in years."),
        "tau2": number("Scale of the second hump; `tau1` for Nelson-Siegel."),
        "bonds": integer("Bonds used in the fit."),
        "outliers": integer("Bonds flagged."),
        "rms_error_bp": number("Root mean square yield error of those used, in basis points."),
    },
    key=("curve",),
)

BOND_ERRORS = Table(
    "bond_errors",
    "Each bond against the curve fitted.",
    {
        "curve": _CURVE,
        "bond": text("ISIN or name."),
        "maturity": day("Date of redemption."),
        "maturity_years": _MATURITY,
        "coupon": number("Annual coupon, as a decimal."),
        "clean_price": number("Quoted price per 100; real for an inflation-linked bond."),
        "fitted_price": number("Clean price on the curve."),
        "quoted_yield": number("Yield at the quoted price."),
        "fitted_yield": number("Yield at the fitted price."),
        "error_bp": number("Quoted less fitted yield, in basis points."),
        "outlier": flag("Whether the error is beyond `outlier_bp`."),
        "used": flag("False if the curve was fitted without this bond."),
        "index_ratio": number("Indexation of an inflation-linked bond.", nullable=True),
    },
    key=("curve", "bond"),
)

BREAK_EVENS = Table(
    "break_evens",
    "The inflation implied by the nominal and real curves, up to 30 years.",
    {
        "maturity_years": _MATURITY,
        "spot_rate": number("Average yearly inflation up to this maturity."),
        "forward_rate": number("Inflation of the year that ends at this maturity."),
    },
    key=("maturity_years",),
)

PROJECTED_INFLATION = Table(
    "projected_inflation",
    "General inflation projected for each twelve months after the valuation date.",
    {
        "years_ahead": integer("1 for the first twelve months."),
        "rate": number("Inflation, as a decimal."),
        "dated": day("End of the month of the projection round, if known.", nullable=True),
    },
    key=("years_ahead",),
)
