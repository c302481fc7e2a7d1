// Opens each IFC file in web-ifc and prints, as JSON, its Verdict_Summary sets by GlobalId.
const fs = require("fs");
const WebIFC = require("web-ifc");

async function main() {
  const api = new WebIFC.IfcAPI();
  await api.Init();
  const files = process.argv.slice(2).map((path) => {
    const model = api.OpenModel(fs.readFileSync(path));
    const summaries = {};
    const relations = api.GetLineIDsWithType(model, WebIFC.IFCRELDEFINESBYPROPERTIES);
    for (let i = 0; i < relations.size(); i++) {
      const relation = api.GetLine(model, relations.get(i));
      const number = relation.RelatingPropertyDefinition?.value;
      if (api.GetLineType(model, Number(number) || 0) !== WebIFC.IFCPROPERTYSET) continue;
      if (!api.GetLine(model, number).Name?.value.startsWith("Verdict_")) continue;
      const set = api.GetLine(model, number, true);
      if (set.Name.value !== "Verdict_Summary") continue;
      const values = Object.fromEntries(set.HasProperties.map((each) => [each.Name.value, each.NominalValue.value]));
      for (const object of relation.RelatedObjects) summaries[api.GetLine(model, object.value).GlobalId.value] = values;
    }
    api.CloseModel(model);
    return summaries;
  });
  console.log(JSON.stringify(files));
}

main();
