/* Engineering units (common table 2). The symbols are a convention, not part of the standard. */
#include "tables/common.h"

typedef struct {
    const char *symbol;
    const char *name;
} unit_t;

typedef struct {
    uint8_t classification;
    uint8_t code;
    unit_t unit;
} expansion_t;

enum {
    FIRST_EXPANSION = 170,
    LAST_EXPANSION = 219
};

static const unit_t units[256] = {
    [1] = {"inH2O@68F", "inches of water at 68 degF"},
    [2] = {"inHg", "inches of mercury at 0 degC"},
    [3] = {"ftH2O@68F", "feet of water at 68 degF"},
    [4] = {"mmH2O@68F", "millimeters of water at 68 degF"},
    [5] = {"mmHg", "millimeters of mercury at 0 degC"},
    [6] = {"psi", "pounds per square inch"},
    [7] = {"bar", "bars"},
    [8] = {"mbar", "millibars"},
    [9] = {"g/cm2", "grams per square centimeter"},
    [10] = {"kg/cm2", "kilograms per square centimeter"},
    [11] = {"Pa", "pascals"},
    [12] = {"kPa", "kilopascals"},
    [13] = {"Torr", "torr"},
    [14] = {"atm", "atmospheres"},
    [15] = {"ft3/min", "cubic feet per minute"},
    [16] = {"gal/min", "US gallons per minute"},
    [17] = {"L/min", "liters per minute"},
    [18] = {"impgal/min", "imperial gallons per minute"},
    [19] = {"m3/h", "cubic meters per hour"},
    [20] = {"ft/s", "feet per second"},
    [21] = {"m/s", "meters per second"},
    [22] = {"gal/s", "US gallons per second"},
    [23] = {"Mgal/d", "million US gallons per day"},
    [24] = {"L/s", "liters per second"},
    [25] = {"ML/d", "million liters per day"},
    [26] = {"ft3/s", "cubic feet per second"},
    [27] = {"ft3/d", "cubic feet per day"},
    [28] = {"m3/s", "cubic meters per second"},
    [29] = {"m3/d", "cubic meters per day"},
    [30] = {"impgal/h", "imperial gallons per hour"},
    [31] = {"impgal/d", "imperial gallons per day"},
    [32] = {"degC", "degrees Celsius"},
    [33] = {"degF", "degrees Fahrenheit"},
    [34] = {"degR", "degrees Rankine"},
    [35] = {"K", "kelvin"},
    [36] = {"mV", "millivolts"},
    [37] = {"ohm", "ohms"},
    [38] = {"Hz", "hertz"},
    [39] = {"mA", "milliamperes"},
    [40] = {"gal", "US gallons"},
    [41] = {"L", "liters"},
    [42] = {"impgal", "imperial gallons"},
    [43] = {"m3", "cubic meters"},
    [44] = {"ft", "feet"},
    [45] = {"m", "meters"},
    [46] = {"bbl", "barrels (42 US gallons)"},
    [47] = {"in", "inches"},
    [48] = {"cm", "centimeters"},
    [49] = {"mm", "millimeters"},
    [50] = {"min", "minutes"},
    [51] = {"s", "seconds"},
    [52] = {"h", "hours"},
    [53] = {"d", "days"},
    [54] = {"cSt", "centistokes"},
    [55] = {"cP", "centipoise"},
    [56] = {"uS", "microsiemens"},
    [57] = {"%", "percent"},
    [58] = {"V", "volts"},
    [59] = {"pH", "pH"},
    [60] = {"g", "grams"},
    [61] = {"kg", "kilograms"},
    [62] = {"t", "metric tons"},
    [63] = {"lb", "pounds"},
    [64] = {"shton", "short tons"},
    [65] = {"lton", "long tons"},
    [66] = {"mS/cm", "millisiemens per centimeter"},
    [67] = {"uS/cm", "microsiemens per centimeter"},
    [68] = {"N", "newtons"},
    [69] = {"J", "joules (newton meters)"},
    [70] = {"g/s", "grams per second"},
    [71] = {"g/min", "grams per minute"},
    [72] = {"g/h", "grams per hour"},
    [73] = {"kg/s", "kilograms per second"},
    [74] = {"kg/min", "kilograms per minute"},
    [75] = {"kg/h", "kilograms per hour"},
    [76] = {"kg/d", "kilograms per day"},
    [77] = {"t/min", "metric tons per minute"},
    [78] = {"t/h", "metric tons per hour"},
    [79] = {"t/d", "metric tons per day"},
    [80] = {"lb/s", "pounds per second"},
    [81] = {"lb/min", "pounds per minute"},
    [82] = {"lb/h", "pounds per hour"},
    [83] = {"lb/d", "pounds per day"},
    [84] = {"shton/min", "short tons per minute"},
    [85] = {"shton/h", "short tons per hour"},
    [86] = {"shton/d", "short tons per day"},
    [87] = {"lton/h", "long tons per hour"},
    [88] = {"lton/d", "long tons per day"},
    [89] = {"Dth", "dekatherms"},
    [90] = {"SGU", "specific gravity units"},
    [91] = {"g/cm3", "grams per cubic centimeter"},
    [92] = {"kg/m3", "kilograms per cubic meter"},
    [93] = {"lb/gal", "pounds per US gallon"},
    [94] = {"lb/ft3", "pounds per cubic foot"},
    [95] = {"g/mL", "grams per milliliter"},
    [96] = {"kg/L", "kilograms per liter"},
    [97] = {"g/L", "grams per liter"},
    [98] = {"lb/in3", "pounds per cubic inch"},
    [99] = {"shton/yd3", "short tons per cubic yard"},
    [100] = {"degTw", "degrees Twaddell"},
    [101] = {"degBx", "degrees Brix"},
    [102] = {"degBe(heavy)", "degrees Baume heavy"},
    [103] = {"degBe(light)", "degrees Baume light"},
    [104] = {"degAPI", "degrees API"},
    [105] = {"%sol/wt", "percent solids by weight"},
    [106] = {"%sol/vol", "percent solids by volume"},
    [107] = {"degBall", "degrees Balling"},
    [108] = {"proof/vol", "proof per volume"},
    [109] = {"proof/mass", "proof per mass"},
    [110] = {"bu", "bushels"},
    [111] = {"yd3", "cubic yards"},
    [112] = {"ft3", "cubic feet"},
    [113] = {"in3", "cubic inches"},
    [114] = {"in/s", "inches per second"},
    [115] = {"in/min", "inches per minute"},
    [116] = {"ft/min", "feet per minute"},
    [117] = {"deg/s", "degrees per second"},
    [118] = {"rev/s", "revolutions per second"},
    [119] = {"rpm", "revolutions per minute"},
    [120] = {"m/h", "meters per hour"},
    [121] = {"Nm3/h", "normal cubic meters per hour"},
    [122] = {"NL/h", "normal liters per hour"},
    [123] = {"SCFM", "standard cubic feet per minute"},
    [124] = {"bbl(liq)", "liquid barrels (31.5 US gallons)"},
    [125] = {"oz", "ounces"},
    [126] = {"ft.lbf", "foot-pounds force"},
    [127] = {"kW", "kilowatts"},
    [128] = {"kWh", "kilowatt-hours"},
    [129] = {"hp", "horsepower"},
    [130] = {"ft3/h", "cubic feet per hour"},
    [131] = {"m3/min", "cubic meters per minute"},
    [132] = {"bbl/s", "barrels per second"},
    [133] = {"bbl/min", "barrels per minute"},
    [134] = {"bbl/h", "barrels per hour"},
    [135] = {"bbl/d", "barrels per day"},
    [136] = {"gal/h", "US gallons per hour"},
    [137] = {"impgal/s", "imperial gallons per second"},
    [138] = {"L/h", "liters per hour"},
    [139] = {"ppm", "parts per million"},
    [140] = {"Mcal/h", "megacalories per hour"},
    [141] = {"MJ/h", "megajoules per hour"},
    [142] = {"Btu/h", "British thermal units per hour"},
    [143] = {"deg", "degrees (angle)"},
    [144] = {"rad", "radians"},
    [145] = {"inH2O@60F", "inches of water at 60 degF"},
    [146] = {"ug/L", "micrograms per liter"},
    [147] = {"ug/m3", "micrograms per cubic meter"},
    [148] = {"%consistency", "percent consistency"},
    [149] = {"vol%", "volume percent"},
    [150] = {"%steam", "percent steam quality"},
    [151] = {"ft-in-16", "feet in sixteenths"},
    [152] = {"ft3/lb", "cubic feet per pound"},
    [153] = {"pF", "picofarads"},
    [154] = {"mL/L", "milliliters per liter"},
    [155] = {"uL/L", "microliters per liter"},
    [156] = {"dB", "decibels"},
    [160] = {"%Plato", "percent Plato"},
    [161] = {"%LEL", "percent lower explosion level"},
    [162] = {"Mcal", "megacalories"},
    [163] = {"kohm", "kilohms"},
    [164] = {"MJ", "megajoules"},
    [165] = {"Btu", "British thermal units"},
    [166] = {"Nm3", "normal cubic meters"},
    [167] = {"NL", "normal liters"},
    [168] = {"SCF", "standard cubic feet"},
    [169] = {"ppb", "parts per billion"},
    [235] = {"gal/d", "US gallons per day"},
    [236] = {"hL", "hectoliters"},
    [237] = {"MPa", "megapascals"},
    [238] = {"inH2O@4C", "inches of water at 4 degC"},
    [239] = {"mmH2O@4C", "millimeters of water at 4 degC"},
    [250] = {NULL, "Not Used"},
    [251] = {NULL, "None"},
    [252] = {NULL, "Unknown"},
    [253] = {NULL, "Special"},
};

static const expansion_t expansions[] = {
    {65, 170, {"cmH2O@4C", "centimeters of water at 4 degC"}},
    {65, 171, {"mH2O@4C", "meters of water at 4 degC"}},
    {65, 172, {"cmHg", "centimeters of mercury at 0 degC"}},
    {65, 173, {"lb/ft2", "pounds per square foot"}},
    {65, 174, {"hPa", "hectopascals"}},
    {65, 175, {"psia", "pounds per square inch absolute"}},
    {65, 176, {"kg/m2", "kilograms per square meter"}},
    {65, 177, {"ftH2O@4C", "feet of water at 4 degC"}},
    {65, 178, {"ftH2O@60F", "feet of water at 60 degF"}},
    {65, 179, {"mHg", "meters of mercury at 0 degC"}},
    {103, 189, {"bbl(liq)/s", "US liquid barrels per second"}},
    {104, 189, {"bbl(liq)/min", "US liquid barrels per minute"}},
    {105, 189, {"bbl(liq)/h", "US liquid barrels per hour"}},
    {106, 174, {"impfloz/d", "imperial fluid ounces per day"}},
    {106, 175, {"floz/d", "US fluid ounces per day"}},
    {106, 176, {"mL/d", "milliliters per day"}},
    {106, 177, {"L/d", "liters per day"}},
    {106, 178, {"hL/d", "hectoliters per day"}},
    {106, 182, {"kgal/d", "thousand US gallons per day"}},
    {106, 185, {"Mimpgal/d", "million imperial gallons per day"}},
    {106, 187, {"acre-ft/d", "acre-feet per day"}},
    {106, 188, {"drum/d", "US drums per day"}},
    {106, 189, {"bbl(liq)/d", "US liquid barrels per day"}},
    {106, 192, {"bbl(beer)/d", "UK beer barrels per day"}},
};

static const unit_t *find_unit(uint8_t code, uint8_t classification) {
    if (code >= FIRST_EXPANSION && code <= LAST_EXPANSION) {
        for (size_t i = 0; i < LENGTH_OF(expansions); i++) {
            if (expansions[i].code == code && expansions[i].classification == classification) {
                return &expansions[i].unit;
            }
        }
    }
    return &units[code];
}

const char *hart_units_symbol(uint8_t code, uint8_t classification) {
    return find_unit(code, classification)->symbol;
}

const char *hart_units_name(uint8_t code, uint8_t classification) {
    return find_unit(code, classification)->name;
}

static bool is_called(const unit_t *unit, const char *text) {
    return (unit->symbol && strcmp(unit->symbol, text) == 0) ||
           (unit->name && hart_names_match(unit->name, text));
}

/* A symbol's case is never ignored: mPa and MPa are nine powers of ten apart. */
bool hart_units_code(const char *text, uint8_t *code) {
    for (size_t i = 0; i < LENGTH_OF(units); i++) {
        if (is_called(&units[i], text)) {
            *code = (uint8_t)i;
            return true;
        }
    }
    for (size_t i = 0; i < LENGTH_OF(expansions); i++) {
        if (is_called(&expansions[i].unit, text)) {
            *code = expansions[i].code;
            return true;
        }
    }
    return false;
}
