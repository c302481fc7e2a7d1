"""The words that tell what a material is: Russian and English, and the commonest in other European languages."""

from __future__ import annotations

import re

from mapping.tables.spelling import fold

_LETTER = r"[^\W\d_]"


def _words(stems: str) -> re.Pattern[str]:
    """A pattern for folded text. A stem starts a word unless it has `*`; `!` ends the word, and `_` is any gap."""
    patterns = []
    for stem in fold(stems).split():
        body = stem.strip("*!").replace("_", "[ _-]?")
        patterns.append(f"(?<!{_LETTER})" * (stem[0] != "*") + body + f"(?!{_LETTER})" * (stem[-1] == "!"))
    return re.compile("|".join(patterns))


CONCRETE = _words(
    "*бетон жб! жбк! жби! ж/б! бст! монолит *concrete conc! *beton *béton hormig calcestruzzo concreto betão rc!"
)
REBAR = _words("""
    арматур rebar reinforcing reinforcement bewehrung betonstahl wapening betonstaal armatur armadura vergalh betonacél
""")
STEEL = _words(
    "сталь стали! металл steel metal *stahl! stahlblech stahlprofil staal! acier acero! aço! acciaio acél métal"
)
HEAVY = _words("тяжел heavy normal_weight")

# Concrete that the tables for heavy concrete do not cover.
LIGHT = _words("""
    легк облегчен керамзит шлакобетон шлакопемз перлит аглопорит пемз туфобетон вермикулит шунгизит поризован
    мелкозерн пескобетон полимербетон жаросто силикатобетон крупнопорист
    light_weight light_concrete lwc! lwac! lw! fine_grain expanded_clay *leicht lichtbeton léger leger!
""")
CELLULAR = _words("""
    газобетон газоблок газосиликат газозолобетон пенобетон пеноблок ячеист автоклав полистиролбетон арболит
    aerated autoclaved cellular_concrete foam_concrete foamed_concrete aac! ytong porenbeton gasbeton cellenbeton
    schaumbeton cellulaire
""")

# Not this product's subject, even where the name also says "concrete", "metal" or "reinforcement".
PRODUCT = _words("""
    стяжк раствор кладк кирпич плитк черепиц асфальт гипсобетон брусчатк алюмин чугун
    стеклопласт базальтопласт стеклокомпозит арматура_композит композитная_арматур аск! абк!
    screed grout mortar masonry cmu! brick tile paver asphalt *estrich *mörtel mauerwerk *ziegel neopren
    metselwerk baksteen *dekvloer maçonnerie brique mortier chape! alvenaria tijolo argamassa contrapiso
    ladrillo mampost mortero mattone muratura tégl falazat habarcs esztrich *fliese *pflaster backstein klinker
    aluminio alumínio alumínium alluminio aluminium aluminum cast_iron gfrp! frp!
""")
MASONRY = _words("кладк кирпич masonry cmu! brick mauerwerk *ziegel")
REINFORCED = _words("железобетон жб! ж/б! монолит reinforced in_situ in_place stahlbeton")
BLOCK = _words("*блок фбс! *block *stein!")

# Not concrete or steel, where it comes before any word for those.
OTHER = _words("""
    дерев древес брус доск фанер осп! стропил *обреш сосн дуб стекл медь! медн латун пластик пластмасс полиэтилен
    поливинил пвх! композит базальт керами керамогранит фарфор фаянс камен мрамор гранит гипс гкл! гсп! штукатур
    шпакл шпатл краск грунт праймер мастик клей! битум *изоляц утепл пенопол минват вата! мембран ламинат линолеум
    паркет ковр воздух воздуш зазор песок щебен гравий отделк шлифовк смесь_цемент цементно аквапанел сэндвич резин
    wood *wood! timber lumber plywood glulam clt! osb! tji! oak! birch glass copper brass plastic
    pvc! pu! polyur polyst polyeth ceramic porcelain stone marble granite travertine gyp plaster stucco
    paint! carpet parquet *insulat foam membrane damp_proof bitum epox rubber air! earth soil sand! gravel
    бревн пиломатериал лиственниц берез кедр дсп! мдф! двп! цсп! лвл! известняк песчаник бут! бутов туф!
    рубероид геотекстил пленк пеноплэкс пенопласт эппс! поликарбонат шифер обои! свинец бронз земл глин
    *wool! fiberglass fibreglass eps! xps! pir! spruce pine! fir! larch cedar beech maple walnut bamboo lvl! mdf!
    chipboard particle_board fibreboard fiberboard limestone sandstone slate basalt terrazzo vinyl linoleum laminate
    polycarbonate acrylic drywall sheetrock stud_layer cavity vapour vapor geotextile felt! bronze clay! cork!
    *holz glas! *dämm *putz! gips *wolle! eiche fichte kiefer! lärche bsh! kvh! naturstein sandstein marmor granit
    kunststoff kupfer luft! luftschicht luftraum *abdichtung folie kies! erde! erdreich parkett
    *hout! eiken vuren multiplex natuursteen kalkzandsteen *isolatie *spouw! lucht! kunststof pleister stuc!
    bois! chêne sapin lamellé contreplaqué pierre marbre verre! plâtre enduit isolant isolation laine! terre! cuivre
    madeira pinho pedra mármore vidro gesso reboco isolamento cerâmic madera piedra mármol vidrio yeso aisla
    legno pietra marmo! vetro intonaco isolante faanyag fenyő tölgy kő! mészkő üveg vakolat *szigetel
""")

# A stone that is named just before the word for concrete is its aggregate.
AGGREGATE = re.compile(r"(\w*stone|granite?|basalt|gravel)[ -]?(aggregate )?(?=concrete|beton)")

# What follows one of these only describes the material: "concrete with a waterproofing admixture".
ASIDE = re.compile(fold(r" (?:под|по|для|с|со|на|без|в|for|with|over|on|under|mit|für) (?=[^\s0-9]{3})"))
