package org.nearmirror.mirror;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The continents and their countries, divided as GeoNames and the geolocation databases do. */
enum Continent {
  AFRICA(
      "AF",
      """
      AO BF BI BJ BW CD CF CG CI CM CV DJ DZ EG EH ER ET GA GH GM GN GQ GW KE KM LR LS LY MA MG ML
      MR MU MW MZ NA NE NG RE RW SC SD SH SL SN SO SS ST SZ TD TG TN TZ UG YT ZA ZM ZW"""),
  ANTARCTICA("AN", "AQ BV GS HM TF"),
  ASIA(
      "AS",
      """
      AE AF AM AZ BD BH BN BT CC CN GE HK ID IL IN IO IQ IR JO JP KG KH KP KR KW KZ LA LB LK MM MN
      MO MV MY NP OM PH PK PS QA SA SG SY TH TJ TM TR TW UZ VN YE"""),
  EUROPE(
      "EU",
      """
      AD AL AT AX BA BE BG BY CH CY CZ DE DK EE ES FI FO FR GB GG GI GR HR HU IE IM IS IT JE LI LT
      LU LV MC MD ME MK MT NL NO PL PT RO RS RU SE SI SJ SK SM UA VA XK"""),
  NORTH_AMERICA(
      "NA",
      """
      AG AI AW BB BL BM BQ BS BZ CA CR CU CW DM DO GD GL GP GT HN HT JM KN KY LC MF MQ MS MX NI PA
      PM PR SV SX TC TT US VC VG VI"""),
  OCEANIA(
      "OC", "AS AU CK CX FJ FM GU KI MH MP NC NF NR NU NZ PF PG PN PW SB TK TL TO TV UM VU WF WS"),
  SOUTH_AMERICA("SA", "AR BO BR CL CO EC FK GF GY PE PY SR UY VE");

  private final String code;
  private final String countries;
  private final String word = name().toLowerCase(Locale.ROOT).replace('_', '-');

  Continent(String code, String countries) {
    this.code = code;
    this.countries = countries;
  }

  /** Returns the one with this {@link #word}, or null. */
  static @Nullable Continent named(String word) {
    for (Continent continent : values()) {
      if (continent.word().equals(word)) {
        return continent;
      }
    }
    return null;
  }

  String code() {
    return code;
  }

  List<String> countryCodes() {
    return List.of(countries.replace('\n', ' ').split(" "));
  }

  /** Returns its name as a list spells it, such as {@code north-america}. */
  String word() {
    return word;
  }
}
