"""Names and columns that the report's capital sections share with the pack."""

from runoff.phrases import phrase
from tasks.report.blocks import Field
from tasks.report.formats import AMOUNT, CODE, FLAG, PERCENT, coded, percent

RISK_NAMES = {
    "reserve": phrase("Reserve risk", "Risque de provisionnement"),
    "underwriting": phrase("Underwriting risk", "Risque de souscription"),
    "combined": phrase("Both risks", "Les deux risques"),
}
_SEGMENTS = {
    "motor_liability": phrase("Motor vehicle liability", "Responsabilité civile automobile"),
    "other_motor": phrase("Other motor", "Autre assurance automobile"),
    "marine_aviation_transport": phrase(
        "Marine, aviation and transport", "Maritime, aérien et transport"
    ),
    "property": phrase("Fire and other damage", "Incendie et autres dommages aux biens"),
    "general_liability": phrase("General liability", "Responsabilité civile générale"),
    "credit_suretyship": phrase("Credit and suretyship", "Crédit et cautionnement"),
    "legal_expenses": phrase("Legal expenses", "Protection juridique"),
    "assistance": phrase("Assistance", "Assistance"),
    "miscellaneous": phrase("Miscellaneous financial loss", "Pertes pécuniaires diverses"),
    "casualty_reinsurance": phrase("Casualty reinsurance", "Réassurance responsabilité civile"),
    "marine_reinsurance": phrase("Marine reinsurance", "Réassurance maritime"),
    "property_reinsurance": phrase("Property reinsurance", "Réassurance dommages"),
    "medical_expense": phrase("Medical expense (health)", "Frais médicaux (santé)"),
    "income_protection": phrase("Income protection (health)", "Protection du revenu (santé)"),
    "workers_compensation": phrase(
        "Workers’ compensation (health)", "Indemnisation des travailleurs (santé)"
    ),
    "health_reinsurance": phrase("Health reinsurance", "Réassurance santé"),
}

SCR = phrase("SCR", "SCR")
SIMULATED = phrase("Simulated SCR", "SCR simulé")
STANDARD = phrase("Standard formula", "Formule standard")
STANDALONE = phrase("SCR alone", "SCR isolé")
ALLOCATED = phrase("Allocated SCR", "SCR alloué")
DIVERSIFICATION = phrase("Diversification", "Diversification")
RISK_MARGIN = phrase("Risk margin", "Marge de risque")
RISK_ADJUSTMENT = phrase("IFRS\u00a017 risk adjustment", "Ajustement pour risque IFRS\u00a017")
DIVERSIFIED = phrase("Company, diversified", "Compagnie, après diversification")

RISK = Field("risk", coded(RISK_NAMES), phrase("Risk", "Risque"))
SHORTFALL = Field("shortfall", AMOUNT, phrase("ES at 99.5%", "ES à 99,5\u202f%"))
TAIL_FIELDS = (
    Field("scr", AMOUNT, SIMULATED),
    Field("scr_error", AMOUNT, phrase("Simulation error", "Erreur de simulation")),
    SHORTFALL,
    Field("standard_formula", AMOUNT, STANDARD),
)
UNDERWRITING_FIELDS = (
    Field("basis", CODE, phrase("Reinsurance", "Réassurance")),
    Field("premium", AMOUNT, phrase("Earned premium", "Primes acquises")),
    Field("expenses", AMOUNT, phrase("Expenses less commissions", "Frais moins commissions")),
    Field("claims", AMOUNT, phrase("Claims at ultimate", "Charge ultime")),
    Field("claims_quantile", AMOUNT, phrase("Claims at 99.5%", "Charge à 99,5\u202f%")),
    Field("first_year_paid", AMOUNT, phrase("Paid in the year", "Payé dans l’année")),
    Field("closing_reserve", AMOUNT, phrase("Closing reserve", "Provision de clôture")),
    Field("result", AMOUNT, phrase("Result", "Résultat")),
    Field("discounted", FLAG, phrase("Reserve and result discounted", "Valeurs actualisées")),
    Field(
        "result_sd", AMOUNT, phrase("Standard deviation of the result", "Écart type du résultat")
    ),
    Field("loss_probability", PERCENT, phrase("Chance of a loss", "Probabilité de perte")),
    Field("scr", AMOUNT, phrase("Underwriting SCR", "SCR de souscription")),
    SHORTFALL,
)
STANDARD_FIELDS = (
    Field("line"),
    Field("segment", coded(_SEGMENTS), phrase("Segment", "Segment")),
    Field("premium_volume", AMOUNT, phrase("Premium volume", "Volume de primes")),
    Field("premium_sigma", percent(2), phrase("Premium σ", "σ des primes")),
    Field("reserve_volume", AMOUNT, phrase("Reserve volume", "Volume de provisions")),
    Field("reserve_sigma", percent(2), phrase("Reserve σ", "σ des provisions")),
    Field("scr", AMOUNT, STANDALONE),
)
MARGIN_FIELDS = (
    Field("line"),
    Field("best_estimate", AMOUNT),
    Field("scr", AMOUNT),
    Field("risk_margin", AMOUNT, RISK_MARGIN),
    Field("margin_ratio", PERCENT, phrase("Of best estimate", "En part de l’estimation")),
    Field("risk_adjustment", AMOUNT, RISK_ADJUSTMENT),
)

SCR_NOTE = phrase(
    "An SCR is the one-year loss over its mean that is exceeded once in 200 years, and the "
    "expected shortfall (ES) the mean of those worst years. Simulated reserve risk is gross of "
    "reinsurance and underwriting risk is net; the standard formula is net and has no catastrophe.",
    "Un SCR est la perte à un an, au-delà de sa moyenne, dépassée une année sur 200\u00a0; l’ES "
    "est la moyenne de ces pires années. Le risque de provisionnement simulé est brut de "
    "réassurance, celui de souscription est net\u00a0; la formule standard est nette et hors "
    "catastrophes.",
)
STANDARD_NOTE = phrase(
    "Premium and reserve risk under Delegated Regulation (EU) 2015/35, in a single region. The "
    "catastrophe, lapse, market, default and operational modules are not included.",
    "Risque de primes et de réserve selon le règlement délégué (UE) 2015/35, dans une seule "
    "région. Les modules catastrophe, cessation, marché, contrepartie et opérationnel en sont "
    "exclus.",
)
