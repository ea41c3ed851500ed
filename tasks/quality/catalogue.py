"""What each check is called in the report, and what to do when it fails."""

from typing import NamedTuple

from runoff.phrases import phrase


class Wording(NamedTuple):
    title: str
    advice: str


MEASURE_NAMES = {
    "paid": phrase("Payments", "Règlements"),
    "recovered": phrase("Recoveries", "Recours"),
    "case_reserve": phrase("Case reserves", "Provisions dossier"),
}

CATALOGUE = {
    "row_count": Wording(
        phrase("Number of movements", "Nombre de mouvements"),
        phrase(
            "Check that the extract is whole and was sent once.",
            "Vérifiez que l’extraction est complète et sans doublon.",
        ),
    ),
    "paid_amount": Wording(
        phrase("Amount paid", "Montant réglé"),
        phrase(
            "Check the sign, and that amounts are movements and not totals to date.",
            "Vérifiez le signe, et que les montants sont des mouvements et non des cumuls.",
        ),
    ),
    "large_payment": Wording(
        phrase("Largest payment", "Plus gros règlement"),
        phrase("Check it for a typing error.", "Vérifiez qu’il n’y a pas d’erreur de saisie."),
    ),
    "unit_change": Wording(
        phrase("Change of unit", "Changement d’unité"),
        phrase(
            "Check the unit, the currency and the decimal mark.",
            "Vérifiez l’unité, la devise et le séparateur décimal.",
        ),
    ),
    "missing_month": Wording(
        phrase("Missing month", "Mois manquant"),
        phrase(
            "Add the missing delivery: without it the reserves are wrong.",
            "Ajoutez la livraison manquante\u00a0: sans elle, les provisions sont fausses.",
        ),
    ),
    "missing_line": Wording(
        phrase("Missing line", "Branche manquante"),
        phrase(
            "Check that the extract covers this line, under the same name.",
            "Vérifiez que l’extraction couvre cette branche, sous le même nom.",
        ),
    ),
    "new_line": Wording(
        phrase("New line", "Nouvelle branche"),
        phrase(
            "Check that it is not another line misspelt.",
            "Vérifiez qu’il ne s’agit pas d’une autre branche mal orthographiée.",
        ),
    ),
    "ledger_end": Wording(
        phrase("End of the ledger", "Fin de l’historique"),
        phrase(
            "The months since count as months in which nothing was paid: check the month closed.",
            "Les mois suivants comptent comme des mois sans règlement\u00a0: vérifiez le mois "
            "arrêté.",
        ),
    ),
    "negative_case_reserve": Wording(
        phrase("Negative case reserves", "Provisions dossier négatives"),
        phrase(
            "`case_reserve` is the amount outstanding after the row; its change is `case_change`.",
            "`case_reserve` est le montant restant à payer après le mouvement\u00a0; sa variation "
            "est `case_change`.",
        ),
    ),
    "back_dated": Wording(
        phrase("Back-dated movements", "Mouvements antidatés"),
        phrase(
            "Close that month again if it must show them.",
            "Refaites cet arrêté s’il doit en tenir compte.",
        ),
    ),
    "control_total": Wording(
        phrase("Tie to the accounts", "Rapprochement comptable"),
        phrase("Correct the extract or the total.", "Corrigez l’extraction ou le total."),
    ),
    "control_coverage": Wording(
        phrase("Control totals received", "Totaux de contrôle reçus"),
        phrase(
            "Add their totals to `control_totals.path`. Ready-made triangles cannot be tied.",
            "Ajoutez leurs totaux à `control_totals.path`. Un triangle fourni tel quel ne peut "
            "être rapproché.",
        ),
    ),
    "quarantine": Wording(
        phrase("Rows in quarantine", "Lignes en quarantaine"),
        phrase(
            "They are left out of every figure until the file is corrected.",
            "Elles sont exclues de tous les chiffres tant que le fichier n’est pas corrigé.",
        ),
    ),
    "stale_index": Wording(
        phrase("Stale index", "Indice périmé"),
        phrase(
            "Update it, or replace it if the series has stopped.",
            "Mettez-le à jour, ou remplacez-le si la série est arrêtée.",
        ),
    ),
}
