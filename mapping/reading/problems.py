"""The words for each problem code of the reader. Those of refused files follow the file's name."""

from calc.core.text import reason

_WORDS = (
    ("file_missing", "there is no such file.", "файл не найден."),
    ("file_is_folder", "this is a folder, not an IFC file.", "это папка, а не файл IFC."),
    ("file_unreadable", "the file cannot be read ({cause}).", "файл не удаётся прочитать ({cause})."),
    ("file_empty", "the file is empty.", "файл пуст."),
    (
        "file_too_large",
        "the file is larger than the limit of {limit} MiB. Export the model in parts.",
        "размер файла больше предельного ({limit} МиБ). Экспортируйте модель по частям.",
    ),
    (
        "file_no_memory",
        "there is not enough memory to read the model. Export it in parts.",
        "для чтения модели не хватает памяти. Экспортируйте её по частям.",
    ),
    (
        "file_not_ifc",
        "this is not an IFC file: it does not begin with ISO-10303-21.",
        "это не файл IFC: он не начинается с ISO-10303-21.",
    ),
    (
        "file_is_xml",
        "ifcXML is not read. Export the model as .ifc or .ifczip.",
        "формат ifcXML не поддерживается. Экспортируйте модель в .ifc или .ifczip.",
    ),
    (
        "file_cut_short",
        "the file is cut short: its closing lines are missing. Export or copy it again.",
        "файл оборван: в нём нет завершающих строк. Экспортируйте или скопируйте его заново.",
    ),
    (
        "file_joined",
        "the file holds several IFC files one after another. Give them separately.",
        "в файле записано подряд несколько файлов IFC. Укажите их по отдельности.",
    ),
    (
        "file_schema",
        "the schema {schema} is not supported. Export IFC2X3, IFC4 or IFC4X3.",
        "схема {schema} не поддерживается. Экспортируйте модель в IFC2X3, IFC4 или IFC4X3.",
    ),
    (
        "file_syntax",
        "the file is too damaged to be parsed. Export it again.",
        "файл повреждён и не поддаётся разбору. Экспортируйте его заново.",
    ),
    ("file_no_data", "the file holds no IFC entities.", "в файле нет ни одного объекта IFC."),
    (
        "file_no_unit",
        "the file has no usable unit of length or angle, so its sizes are unknown.",
        "в файле нет пригодной единицы длины или угла, поэтому размеры неизвестны.",
    ),
    (
        "file_too_many_bars",
        "the model is past the limit of {limit} bars or {points} points on their centre lines. Check it in parts.",
        "превышен предел: {limit} стержней или {points} точек на их осях. Проверяйте модель по частям.",
    ),
    ("archive_damaged", "the archive is damaged or cut short.", "архив повреждён или оборван."),
    (
        "archive_method",
        "the archive is encrypted, or packed by a method other than Deflate. Unpack it first.",
        "архив зашифрован или сжат не методом Deflate. Сначала распакуйте его.",
    ),
    ("archive_no_model", "the archive holds no .ifc file.", "в архиве нет файла .ifc."),
    (
        "archive_several_models",
        "the archive holds several models: {names}. Unpack it and name the ones to check.",
        "в архиве несколько моделей: {names}. Распакуйте его и укажите нужные.",
    ),
    (
        "archive_too_large",
        "the model in the archive unpacks to more than the limit of {limit} MiB.",
        "размер модели после распаковки больше предельного ({limit} МиБ).",
    ),
    ("archive_too_many", "the archive holds more than {limit} files.", "в архиве более {limit} файлов."),
    (
        "file_repeated",
        "The file is the same as {other} and was read once.",
        "Файл совпадает с {other} и прочитан один раз.",
    ),
    (
        "file_other_origin",
        "Its map conversion does not agree with that of {other}, so the files are joined in their own coordinates.",
        "Его геопривязка не согласуется с геопривязкой {other}, поэтому файлы совмещены в собственных координатах.",
    ),
    (
        "file_moved",
        "Its map conversion differs from that of {other}, so it is moved by {shift} and turned by {turn}.",
        "Его геопривязка отличается от геопривязки {other}, поэтому он сдвинут на {shift} и повёрнут на {turn}.",
    ),
    (
        "file_records_dropped",
        "Malformed records were left out: {count}, the first being #{record}.",
        "Пропущены записи с ошибками: {count}, первая из них — #{record}.",
    ),
    ("element_no_body", "The element has no 3D body.", "У элемента нет объёмной геометрии."),
    (
        "element_malformed",
        "The element's data does not follow the IFC schema ({cause}).",
        "Данные элемента не соответствуют схеме IFC ({cause}).",
    ),
    (
        "element_damaged",
        "Record #{record}, which the element needs, is missing or malformed (a NaN, for instance).",
        "Запись #{record}, нужная элементу, отсутствует или содержит ошибку (например, NaN).",
    ),
    (
        "element_data_damaged",
        "Record #{record}, which holds its material, properties or an opening, is missing or malformed.",
        "Запись #{record} с его материалом, свойствами или проёмом отсутствует или содержит ошибку.",
    ),
    (
        "element_direction",
        "A direction in its placement or shape is zero, or two of its axes are parallel.",
        "Направление в его расположении или форме нулевое, либо две оси параллельны.",
    ),
    (
        "element_size",
        "A size of its shape is zero, negative or impossible.",
        "Один из размеров его формы нулевой, отрицательный или невозможный.",
    ),
    (
        "element_far",
        "It lies more than 100,000 km from the origin.",
        "Он находится дальше 100 000 км от начала координат.",
    ),
    ("element_circular_placement", "Its placement refers back to itself.", "Его расположение ссылается само на себя."),
    ("element_circular_shape", "Its shape refers back to itself.", "Его форма ссылается сама на себя."),
    (
        "element_nesting",
        "Its placement or shape is circular, or nested more than {limit} levels deep.",
        "Его расположение или форма зациклены либо имеют более {limit} уровней вложенности.",
    ),
    (
        "element_too_complex",
        "Its shape has too many parts to be read.",
        "В его форме слишком много частей для чтения.",
    ),
    ("element_geometry", "Its shape ({entity}) could not be built.", "Не удалось построить его форму ({entity})."),
    (
        "element_curve_gap",
        "The segments of one of its curves do not meet.",
        "Участки одной из его кривых не стыкуются.",
    ),
    (
        "element_profile_crosses",
        "The outline of its profile crosses itself.",
        "Контур его профиля пересекает сам себя.",
    ),
    ("element_open_mesh", "Its faces do not enclose a volume.", "Его грани не образуют замкнутого объёма."),
    (
        "element_several",
        "The element is {count} separate bodies. Each is checked on its own, under the whole of the element's forces.",
        "Элемент состоит из отдельных тел ({count}). Каждое проверено отдельно на полные усилия элемента.",
    ),
    (
        "element_not_joined",
        "It may be one member with the elements that touch it, but their bodies could not be joined.",
        "Возможно, он образует одну конструкцию с примыкающими элементами, но объединить их тела не удалось.",
    ),
    (
        "kind_refused",
        'The job gives it kind = "{kind}", which its shape rules out. It keeps its own kind.',
        'В задании для него указано kind = "{kind}", но форма элемента этого не допускает. Вид элемента не изменён.',
    ),
    (
        "kind_has_results",
        'The job gives it kind = "{kind}", but its analysis results are for its own kind, which it keeps.',
        'В задании указано kind = "{kind}", но усилия в модели даны для исходного вида элемента. Вид не изменён.',
    ),
    (
        "layer_left_out",
        "Only its thickest leaf of concrete is checked. A leaf of {thickness}, with {count} bar(s), is left out.",
        "Проверен только самый толстый слой бетона. Слой {thickness} и его стержни ({count}) не проверены.",
    ),
    (
        "bar_opening",
        "The bar or mesh has an opening, which is not cut out of it. Export its steel already cut.",
        "В стержне или сетке задан проём, который не вычитается. Экспортируйте арматуру уже обрезанной.",
    ),
    ("opening_not_cut", "An opening could not be cut out of the member.", "Не удалось вычесть проём из элемента."),
    (
        "accessories_no_body",
        "Fasteners and accessories with no 3D body were left out: {count}.",
        "Пропущены крепёжные и закладные детали без объёмной геометрии: {count}.",
    ),
    ("tendon", "Prestressing tendons and their ducts are not read.", "Напрягаемая арматура и её каналы не читаются."),
    (
        "bar_not_round",
        "Its shape is not a solid round bar of one diameter.",
        "Его форма — не сплошной круглый стержень постоянного диаметра.",
    ),
    (
        "bar_diameter_range",
        "A diameter of {diameter} is not that of a reinforcing bar.",
        "Диаметр {diameter} невозможен для арматурного стержня.",
    ),
    (
        "bar_diameter_differs",
        "{where} gives a diameter of {stated}, but the bar is drawn with {diameter}, which is used.",
        "В {where} указан диаметр {stated}, но стержень смоделирован диаметром {diameter}; принят последний.",
    ),
    (
        "bar_size_taken",
        "{count} bar(s) are drawn {diameter} thick, but {where} gives {stated}. That gives the steel area; cover is "
        "measured to the bar as drawn.",
        "Стержней, смоделированных диаметром {diameter}, для которых {where} даёт {stated}: {count}. Площадь принята "
        "по меньшему диаметру, защитный слой — по модели.",
    ),
    (
        "bar_size_unused",
        "No chosen bar is drawn {diameter} thick.",
        "Среди выбранных нет стержней диаметром {diameter}.",
    ),
    (
        "mesh_no_bars",
        "The mesh is drawn neither as bars nor as a flat, thin sheet with both diameters and both spacings given.",
        "Сетка задана не стержнями и не тонким плоским листом с обоими диаметрами и обоими шагами.",
    ),
    (
        "mesh_direction",
        "The mesh is a square sheet, so it is not known which way its longitudinal bars run.",
        "Сетка задана квадратным листом, поэтому направление продольных стержней неизвестно.",
    ),
    (
        "mesh_from_spacing",
        "The mesh is drawn as a sheet. Its bars were laid out in its mid-plane from the diameters and spacings.",
        "Сетка задана листом. Её стержни расставлены в его срединной плоскости по диаметрам и шагам.",
    ),
    (
        "duplicate_copy",
        "The same element with the same GlobalId comes again. It is counted once.",
        "Тот же элемент с тем же GlobalId встречается повторно. Он учтён один раз.",
    ),
    (
        "duplicate_guid",
        "Different elements share this GlobalId. All are read, but forces and results go by GlobalId.",
        "Этот GlobalId имеют разные элементы. Прочитаны все, но усилия и результаты привязываются по GlobalId.",
    ),
    (
        "duplicate_differs",
        "Two versions of the element share a GlobalId but differ in shape or material. Only the first is read.",
        "Две версии элемента имеют один GlobalId, но разную форму или материал. Прочитана только первая.",
    ),
    (
        "duplicate_bar",
        "A bar lies exactly in the place of another. It is counted once.",
        "Стержень в точности совпадает с другим. Он учтён один раз.",
    ),
    (
        "result_unlinked",
        "The analysis result is not linked to a physical member, and is not used.",
        "Результат расчёта не связан с физическим элементом и не используется.",
    ),
    (
        "result_kind",
        "The analysis result is neither forces in a linear member nor forces per length in a plate, and is not used.",
        "Результат расчёта — не усилия в стержневом элементе и не погонные усилия в пластине; он не используется.",
    ),
    (
        "result_misplaced",
        "The analysis result does not lie along the member that it is linked to.",
        "Результат расчёта не лежит на оси связанного с ним элемента.",
    ),
    (
        "result_no_unit",
        "The file's unit of force or moment cannot be read, so the analysis result is not used.",
        "Единица силы или момента в файле не читается, поэтому результат расчёта не используется.",
    ),
    (
        "result_in_si",
        "The file gives no unit of force, so its analysis results are read in newtons.",
        "В файле не задана единица силы, поэтому результаты расчёта прочитаны в ньютонах.",
    ),
    (
        "result_moment_unit",
        "The file gives no unit of moment, so the moments may be greater than read. Give the forces as a table.",
        "В файле не задана единица момента, поэтому моменты могут быть больше прочитанных. Задайте усилия таблицей.",
    ),
    (
        "result_axes",
        "The analysis result is marked as global but is in balance only in local axes. Give the forces as a table.",
        "Результат расчёта задан в общих осях, но уравновешен только в местных. Задайте усилия таблицей.",
    ),
    (
        "result_span_unknown",
        "The analysis result has only the end forces of a loaded member. Those in the span are unknown.",
        "В результате расчёта есть только концевые усилия нагруженного элемента. Усилия в пролёте неизвестны.",
    ),
    (
        "result_not_combined",
        "The analysis results are of separate load cases. Their design combinations are not given.",
        "Результаты расчёта даны по отдельным загружениям. Их расчётные сочетания не заданы.",
    ),
)

PROBLEMS = {code: reason(f"read_{code}", en, ru) for code, en, ru in _WORDS}
