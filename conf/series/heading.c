/* heading.c - what the name of a column says of it */

#include "conf/series/heading.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define LIST(...) ((const char *const[]){ __VA_ARGS__, NULL })

static const double GRAMS_A_POUND = 453.59237;

static const struct {
	const char *code, *word, *sign;
} currencies[] = {
	{ "EUR", "eur", "€" },  { "GBP", "gbp", "£" },  { "AUD", "aud", NULL },
	{ "CAD", "cad", NULL }, { "USD", "usd", "$" },  { "CHF", "chf", NULL },
	{ "DKK", "dkk", NULL }, { "NOK", "nok", NULL }, { "SEK", "sek", NULL },
	{ "PLN", "pln", NULL }, { "CZK", "czk", NULL }, { "JPY", "jpy", NULL },
};

struct heading heading_of(const char *text)
{
	static const char subscript_two[] = "₂";
	struct heading heading = { "" };

	for (size_t length = 0; *text && length + 1 < sizeof(heading.text); length++) {
		const bool is_two = strncmp(text, subscript_two, strlen(subscript_two)) == 0;

		heading.text[length] = (char)(is_two ? '2' : tolower((unsigned char)*text));
		text += is_two ? strlen(subscript_two) : 1;
	}
	return heading;
}

static bool has_text(const struct heading *heading, const char *const *texts)
{
	for (; *texts; texts++) {
		if (strstr(heading->text, *texts))
			return true;
	}
	return false;
}

static bool is_letter(char character)
{
	return isalpha((unsigned char)character) || (unsigned char)character >= 0xc0;
}

/* "kgco2" has the word "kg". */
static bool has_word(const struct heading *heading, const char *const *words)
{
	for (; *words; words++) {
		for (const char *at = heading->text; (at = strstr(at, *words)); at++) {
			const char *after = at + strlen(*words);

			if ((at == heading->text || !is_letter(at[-1])) &&
			    (!is_letter(*after) || strncmp(after, "co2", 3) == 0))
				return true;
		}
	}
	return false;
}

const char *heading_currency(const struct heading *heading)
{
	for (size_t i = 0; i < sizeof(currencies) / sizeof(*currencies); i++) {
		if (has_word(heading, LIST(currencies[i].word)) ||
		    has_text(heading, LIST(currencies[i].sign)))
			return currencies[i].code;
	}
	return "";
}

static bool is_in_cents(const struct heading *heading)
{
	return has_word(heading, LIST("ct", "cts", "cent", "cents", "eurocent", "pence", "rp",
	                              "ore", "c/kwh", "p/kwh", "c_per_kwh", "p_per_kwh")) ||
	       has_text(heading, LIST("¢", "öre", "øre", "c€", "€c"));
}

bool heading_suits(const struct heading *heading, enum objective objective)
{
	const bool is_price = has_text(heading, LIST("price", "preis", "prix", "precio", "prezzo",
	                                             "prijs", "pris", "cost", "tarif")) ||
	                      *heading_currency(heading) || is_in_cents(heading);
	const bool is_carbon = has_text(
		heading, LIST("co2", "carbon", "intensit", "emission", "moer", "g/kwh", "g/mwh"));

	if (has_text(heading, LIST("%", "percent")))
		return false;
	return objective == OBJECTIVE_COST ? is_price : is_carbon && !is_price;
}

bool heading_has_unit(const struct heading *heading)
{
	return has_text(heading, LIST("kwh", "mwh"));
}

static double grams_of_unit(const struct heading *heading, bool per_mwh)
{
	if (has_word(heading, LIST("kg", "kgs", "kilograms")))
		return 1e3;
	if (has_word(heading, LIST("t", "ton", "tons", "tonne", "tonnes")))
		return 1e6;
	if (has_word(heading, LIST("lb", "lbs", "pounds")))
		return GRAMS_A_POUND;
	/* Nobody gives grams a MWh without saying so. */
	return per_mwh && !has_word(heading, LIST("g", "grams")) ? 1e3 : 1;
}

double heading_factor(const struct heading *heading, enum objective objective)
{
	const bool per_mwh = has_text(heading, LIST("mwh"));
	const double kwh = per_mwh ? 1e3 : 1;

	if (objective == OBJECTIVE_CO2)
		return grams_of_unit(heading, per_mwh) / kwh;
	return 1 / (is_in_cents(heading) ? 100 * kwh : kwh);
}

bool heading_marks_ends(const struct heading *heading)
{
	return has_word(heading, LIST("end", "ending", "ende", "to", "until", "bis")) &&
	       !has_word(heading, LIST("start", "from", "von"));
}

/* "Time (Europe/Berlin)" */
static bool find_named_zone(const char *text, struct time_zone *zone)
{
	for (const char *at = text; (at = strpbrk(at, "(["));) {
		const size_t length = strcspn(++at, ")]");
		char name[sizeof(zone->name)];

		snprintf(name, sizeof(name), "%.*s", (int)length, at);
		if (time_zone_find(name, zone))
			return true;
	}
	return false;
}

bool heading_find_zone(const char *text, struct time_zone *zone)
{
	const struct heading heading = heading_of(text);
	const char *utc =
		strcasestr(text, "utc") ? strcasestr(text, "utc") : strcasestr(text, "gmt");
	char name[sizeof(zone->name)];

	if (find_named_zone(text, zone))
		return true;
	if (has_word(&heading, LIST("cet", "cest", "mez", "mesz")))
		return time_zone_find("CET", zone);
	if (has_word(&heading, LIST("eet", "eest")))
		return time_zone_find("EET", zone);
	if (has_word(&heading, LIST("wet", "bst")))
		return time_zone_find("WET", zone);
	if (!utc)
		return false;

	const char *offset = utc + 3 + strspn(utc + 3, " ");

	snprintf(name, sizeof(name), "UTC%.*s", (int)strspn(offset, "+-0123456789:"), offset);
	return time_zone_find(name, zone) || time_zone_find("UTC", zone);
}
