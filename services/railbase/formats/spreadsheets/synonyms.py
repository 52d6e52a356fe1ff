"""What sheets, columns and values may be called. Case, spaces, punctuation and accents do not count.

The first two names of a sheet or column are those that are written, in English and in Chinese.
"""


def _names(*texts: str) -> list[str]:
    return "|".join(texts).split("|")


SHEETS = {
    "settings": _names(
        "settings|设置|general|parameters|instance|project|参数|基本信息|项目|总体参数|基本参数",
        "setting|params|config|configuration|assumptions|einstellungen|parameter|parametres|parametros",
    ),
    "stages": _names(
        "stages|阶段|stage|periods|phases|施工阶段|建设阶段",
        "period|phase|time periods|时期|周期|phasen|perioden|etapes|periodes|etapas|periodos",
    ),
    "materials": _names(
        "materials|物资|material|products|commodities|材料|物料|物资种类|materialien|materiaux|materiales"
    ),
    "hubs": _names(
        "hubs|集散中心|hub|物资集散中心|枢纽",
        "物流枢纽|suppliers|supplier|plants|plant|factories|factory|sources|railheads|供应商|供应点|料源|工厂",
        "lieferanten|werke|fournisseurs|usines|proveedores|plantas",
    ),
    "bases": _names(
        "bases|储备基地|base|candidate bases|基地|物资储备基地|备选基地|候选基地",
        "reserve bases|warehouses|warehouse|depots|depot|facilities|facility|distribution centers|distribution centres",
        "dcs|dc|candidates|candidate sites|candidate locations",
        "potential sites|仓库|配送中心|物流中心|设施|备选点|候选点",
        "lager|standorte|entrepots|almacenes|bodegas|depositos",
    ),
    "sizes": _names("sizes|规模|base sizes|size options|基地规模|建设规模"),
    "sites": _names(
        "sites|工点|site|construction sites|施工点|工地|需求点",
        "work sites|customers|customer|clients|client|demand points|demand nodes|demand locations|demand zones|stores",
        "retailers|markets|destinations|客户|门店|kunden|baustellen|chantiers|clientes|obras",
    ),
    "junctions": _names("junctions|路口|junction|nodes|节点|交叉口|intersections|knoten|carrefours|cruces"),
    "roads": _names("roads|道路|road|路段|主干线|公路|road network|edges|links|路网|strassen|carreteras|troncons"),
    "road_classes": _names("road classes|道路等级|road types|道路类别"),
    "legs": _names("legs|运输段|leg|inbound|outbound|inbound costs|outbound costs|分段运费"),
    "paths": _names("paths|路径|path|routes|运输路径|线路|wege|trajets|rutas"),
    "costs": _names(
        "transport costs|运费|costs|cost|transport cost|transportation costs",
        "transportation cost|transport|transportation",
        "shipping costs|shipping cost|shipping|freight|freight costs|freight rates|delivery costs|unit costs|unit cost",
        "variable costs|cost matrix|matrix|lanes|arcs|成本|运输成本|运输费用|单位运费|运价|运费矩阵|成本矩阵",
        "transportkosten|kosten|couts de transport|couts|costos de transporte|costos|costes",
    ),
    "distances": _names("distances|距离|distance|distance matrix|运距|里程|距离矩阵|entfernungen|distancias"),
    "conditions": _names("conditions|工况|condition|weather conditions|天气工况"),
    "scenarios": _names("scenarios|情景|scenario|中断情景|场景|disruptions|szenarien|escenarios"),
    "closures": _names("closures|中断记录|road closures|closure log|closure history|封路记录|中断历史|sperrungen"),
    "seasons": _names("seasons|季节|season"),
    "demand": _names("demand|需求|demands|需求量|物资需求|customer demand|bedarf|nachfrage|demande|demanda"),
    "deviation": _names(
        "deviation|需求偏差|deviations|偏差|需求波动|波动",
        "demand deviation|demand deviations|demand uncertainty|abweichung|abweichungen|ecarts|desviacion",
    ),
    "penalties": _names("penalties|缺货惩罚|penalty|shortage penalties|shortage penalty|shortage costs|惩罚成本"),
    "prices": _names("prices|价格|price|hub prices|material prices|物资价格|单价|采购价格|preise|prix|precios"),
    "capacities": _names(
        "capacities|供应能力|capacity|supply|supplies|容量|能力|kapazitaten|kapazitat|capacites|capacidades|capacidad"
    ),
    "build_costs": _names(
        "build costs|建设成本|build cost|fixed costs|fixed cost|opening costs|opening cost|setup costs|setup cost",
        "construction costs|facility costs|warehouse costs",
        "base costs|固定成本|建设费用|fixkosten|baukosten|costos fijos",
    ),
    "operating_costs": _names("operating costs|运营成本|operating cost|running costs|运营费用|betriebskosten"),
    "risks": _names(
        "failure probabilities|中断概率|failure probability|probabilities|risks|risk|road risks|失效概率|风险"
    ),
    "condition_risks": _names("condition risks|工况中断概率|condition roads|condition probabilities"),
    "closure_durations": _names("closure durations|中断时长|durations|scenario durations"),
    "coordinates": _names(
        "coordinates|坐标|locations|places|cities|位置|地点|经纬度|koordinaten|coordonnees|coordenadas"
    ),
}
# Sheets that Railbase writes and does not read.
OUTPUT_SHEETS = {
    "guide": _names("guide|说明"),
    "summary": _names("summary|摘要"),
    "plan": _names("plan|方案"),
    "costs": _names("costs|成本"),
    "flows": _names("flows|运量"),
    "shortages": _names("shortages|缺货"),
    "trace": _names("trace|求解过程"),
    "base_use": _names("base use|基地利用"),
    "planned_on": _names("planned on|所用情景"),
    "road_risk": _names("road risk|道路风险"),
    "base_worth": _names("base worth|基地价值"),
    "comparison": _names("comparison|方案比较"),
    "surges": _names("surges|需求上浮"),
    "stock": _names("stock|库存"),
    "runners_up": _names("runners-up|备选方案"),
    "frontier": _names("frontier|成本与保障率"),
    "delay": _names("delay|工期延误"),
    "what_was_read": _names("what was read|读取内容"),
    "warnings": _names("warnings|警告"),
    "derived_risks": _names("derived risks|推算的风险"),
    "changes": _names("changes|输入变化"),
}
COLUMNS = {
    "id": _names("id|编号|code|identifier|代码|编码|代号|标识|kennung|codigo"),
    "name": _names("name|名称|label|名字|bezeichnung|nom|nombre"),
    "lat": _names("lat|纬度|latitude|北纬|breitengrad|latitud"),
    "lon": _names("lon|经度|longitude|lng|long|东经|langengrad|longitud"),
    "junction": _names("junction|路口|node|节点|所在路口"),
    "duration": _names("duration|时长|length|持续时间|工期|阶段时长|dauer|duree|duracion"),
    "build_budget": _names("build_budget|建设预算|budget|预算|presupuesto"),
    "starts_on": _names("starts_on|开始日期|start|starts|start date|起始日期|开工日期|开始时间"),
    "capacity": _names(
        "capacity|供应能力|容量|最大容量|能力",
        "max capacity|maximum capacity|capacities|cap|supply|max supply|supply capacity|throughput|max throughput",
        "throughput capacity|capacity limit|供应量|产能|吞吐量|kapazitat|kapazitaet|capacite|capacidad",
    ),
    "build_cost": _names(
        "build_cost|建设成本|construction cost|building cost|fixed cost|建设费用|固定成本",
        "fixed costs|fix cost|fixed charge|opening cost|open cost|fixed opening cost|setup cost|installation cost",
        "investment|investment cost|capital cost|capex|建设投资|固定费用|建库成本|baukosten|fixkosten|cout fixe",
        "cout de construction|costo fijo|coste fijo",
    ),
    "operating_cost": _names(
        "operating_cost|运营成本|operation cost|running cost|运营费用|运行成本",
        "operating costs|operational cost|fixed operating cost|opex|rent|运行费用|betriebskosten|cout d'exploitation",
        "costo operativo",
    ),
    "existing": _names(
        "existing|已建成|exists|already built|已建|既有|现有|是否已建|is existing|built|vorhanden|existant"
    ),
    "status": _names(
        "status|状态|existing or candidate|existing/candidate|current status|建设状态|现状|statut|estado|zustand"
    ),
    "earliest_stage": _names("earliest_stage|最早阶段|earliest|最早建设阶段|available from"),
    "storage": _names("storage|库容|storage capacity|max stock|stock capacity|库存容量|储存能力"),
    "can_close": _names("can_close|可关闭|closable|may close|可以关闭|是否可关闭"),
    "materials": _names("materials|可储物资|handles|materials handled|物资"),
    "demand": _names(
        "demand|需求|需求量|名义需求",
        "demands|nominal demand|forecast demand|demand forecast|mean demand|average demand|expected demand",
        "demand quantity|demand qty|requirement|bedarf|nachfrage|demande|demanda",
    ),
    "deviation": _names(
        "deviation|需求偏差|demand deviation|偏差|需求波动|波动|波动量",
        "max deviation|偏差量|需求偏差量|需求波动量|abweichung|ecart|desviacion",
    ),
    "shortage_penalty": _names(
        "shortage_penalty|缺货惩罚|penalty|惩罚成本|缺货成本|缺货惩罚成本|短缺惩罚",
        "penalty cost|shortage cost|stockout cost|stockout penalty|unmet demand penalty|unmet demand cost",
        "lost sales cost|emergency cost|fehlmengenkosten|penalite|penalizacion",
    ),
    "holding_cost": _names("holding_cost|库存持有成本|inventory cost|storage cost|carrying cost|持有成本|库存成本"),
    "space": _names("space|占用空间|space factor|空间系数"),
    "freight": _names("freight|运费系数|freight factor"),
    "supplies": _names("price|价格|supplies|prices|unit price|purchase price|单价|采购价|preis|prix|precio"),
    "failure_probability": _names(
        "failure_probability|中断概率|probability|失效概率|故障概率|概率",
        "probability of failure|closure probability|probability of closure|disruption probability|failure prob",
        "chance of closure|prob|封闭概率|ausfallwahrscheinlichkeit|wahrscheinlichkeit|probabilite|probabilidad",
    ),
    "from": _names("from|起点|start|end 1|origin|from node|source node|出发地|von|de|origine|origen"),
    "to": _names("to|终点|end|end 2|destination|to node|target node|dest|target|目的地|nach|vers|ziel|destino"),
    "unit_cost": _names(
        "unit_cost|单位运费|cost|transport cost|单位成本|运输成本|单位运输成本|运费|成本",
        "costs|transportation cost|shipping cost|freight cost|delivery cost|unit transport cost|unit shipping cost",
        "unit transportation cost|运价|运输费用|运输单价|kosten|transportkosten",
        "stuckkosten|cout|cout unitaire|costo|coste",
        "costo unitario",
    ),
    "one_way": _names("one_way|单行|单向|einbahn|sens unique"),
    "length": _names("length|长度|distance|dist|km|里程|距离|运距|lange|entfernung|longueur|distancia"),
    "geometry": _names("geometry|线形|wkt|geom|几何"),
    "closure_duration": _names("closure_duration|中断时长|closure durations|closure length|repair time|中断持续时间"),
    "trunk": _names("trunk|基地前路段|trunk road|before base|干线"),
    "freight_rate": _names(
        "freight_rate|运价率|cost per km|cost per unit km|cost per unit per km|cost per ton km|cost per tonne km",
        "transport rate|transport cost per km|shipping cost per km|rate per km|运价|单位运价|吨公里运价",
    ),
    "failure_probability_per_km": _names("failure_probability_per_km|每公里中断概率|probability per km"),
    "excluded": _names("excluded|不使用|exclude|排除"),
    "risk_factor": _names("risk_factor|风险系数|risk multiplier|factor|风险倍数"),
    "road_risks": _names("failure_probability|中断概率|roads|road risks|道路"),
    "durations": _names("duration|时长|durations|closure duration|中断时长"),
    "months": _names("months|月份|month|月"),
    "start": _names(
        "start|开始时间|from|start date|start time|started|begin|begin date|closed|closed on|closed at|closed from",
        "date closed|closure start|reported|reported on",
        "reported at|开始|开始日期|中断时间|封闭时间|beginn|debut|inicio",
    ),
    "end": _names(
        "end|结束时间|to|end date|end time|ended|until|reopened|reopened on|reopened at|opened|date reopened|cleared",
        "cleared on|closure end|closed until|结束|结束日期|恢复时间|恢复通行时间|解除时间|ende|fin",
    ),
    # The things that tables list. Each also heads the ids of its own table, alone or as in "Customer ID".
    "hub": _names(
        "hub|集散中心|物资集散中心|枢纽|supplier|plant|factory",
        "railhead|物流枢纽|供应商|供应点|工厂|lieferant|fournisseur",
    ),
    "base": _names(
        "base|储备基地|基地|物资储备基地",
        "warehouse|wh|depot|facility|dc|distribution center|distribution centre|candidate|candidate site|仓库|配送中心",
        "物流中心|设施|备选点|候选点|lager|standort|entrepot|almacen|bodega|deposito",
    ),
    "site": _names(
        "site|工点|施工点|工地|需求点",
        "construction site|customer|cust|client|store|retailer|market|demand point|demand node|demand location",
        "demand zone|客户|门店|kunde|baustelle|chantier|cliente|obra",
    ),
    "stage": _names("stage|阶段|period|phase|时期|periode|etape|etapa|periodo"),
    "material": _names("material|物资|product|commodity|材料|物料|materiau|producto"),
    "size": _names("size|规模|level|tier"),
    "road": _names("road|道路|路段|主干线|link|edge|公路|strasse|carretera"),
    "road_class": _names("class|等级|road class|road type|道路等级|类别"),
    "path": _names("path|路径|route"),
    "condition": _names("condition|工况|season|季节"),
    "scenario": _names("scenario|情景|中断情景|场景|szenario|escenario"),
    "season": _names("season|季节"),
    "roads": _names("roads|途经道路|road|via|道路|经过道路|路段|主干线|roads used|via roads|strassen"),
    "probability": _names(
        "probability|概率|发生概率|prob|likelihood|share of time|wahrscheinlichkeit|probabilite|probabilidad"
    ),
    "closed_roads": _names(
        "closed_roads|中断道路|roads|关闭道路|中断路段",
        "roads closed|closed road|road closed|closed|closures|road closures|blocked roads|roads blocked|failed roads",
        "disrupted roads|roads affected|affected roads|封闭道路|中断的道路|道路中断|gesperrte strassen|routes fermees",
    ),
    "closed_paths": _names(
        "closed_paths|中断路径|paths|关闭路径|paths closed|blocked paths|failed paths|closed routes"
    ),
    # Settings.
    "currency": _names("currency|货币单位|currency unit|units currency|货币"),
    "quantity": _names("quantity_unit|数量单位|quantity|units quantity"),
    "time": _names("time_unit|时间单位|time|units time"),
    "alternatives": _names("alternatives|备选路径数|routing alternatives"),
    "max_unit_cost": _names("max_unit_cost|最高单位运费|routing max unit cost"),
    "reroute": _names("reroute|绕行|routing reroute|rerouting|允许绕行"),
    "circuity": _names("circuity|绕行系数|circuity factor|detour factor|迂回系数"),
    "rate": _names("discount_rate|折现率|discount|贴现率"),
    "per": _names("discount_per|折现周期|discount period"),
    "join_within": _names("join_within|连接距离"),
    "class_column": _names("class_column|等级字段"),
    "columns": _names("map_columns|地图字段|columns"),
    "layer": _names("map_layer|地图图层|layer"),
    "crs": _names("map_crs|地图坐标系|crs"),
    "encoding": _names("map_encoding|地图编码"),
    "history_from": _names("history_from|记录开始日期|history start"),
    "history_to": _names("history_to|记录结束日期|history end"),
    "days_per_time_unit": _names("days_per_time_unit|每时间单位天数|history days per time unit"),
    "metadata": _names("metadata|元数据"),
    "setting": _names("setting|项目|key|parameter|field|item|参数|设置|字段"),
    "value": _names("value|值|数值|取值|内容|wert|valeur|valor"),
    "unit": _names("unit|单位|units|einheit|unite|unidad"),
    "type": _names("type|类型|kind|role|node type|entity type|location type|category|类别"),
}
# Headings that count only in a table that has no other column for the field.
LAST_RESORTS = {
    "id": _names(
        "name|名称|location|location id|city|town|region|zone|place|node|node id|entity id|no|number|index|地点|城市"
    ),
    "capacity": _names("available|stock"),
    "build_cost": _names("cost|costs|成本"),
    "demand": _names("quantity|qty|volume|amount|orders|数量"),
    "unit_cost": _names("rate|price|value|freight|variable cost|费用"),
    "from": _names("source|source id|i"),
    "to": _names("sink|j"),
    "road": _names("route|highway|road name|id|name|路线|路线编号|道路名称"),
}
# What heads the one column of figures on a sheet that is named for them.
AMOUNTS = _names("value|值|数值|取值|内容|amount|quantity|qty|cost|数量|金额|probability|概率")

# Headings of figures that describe a place and have no part in the model.
DESCRIPTIVE = _names(
    "zip|zipcode|zip code|postcode|postal code|pincode|pin|fips|phone|telephone|tel|population|pop|elevation|altitude",
    "area|chainage|km|distance|length|x|y|x coord|y coord|x coordinate|y coordinate|location x|location y|easting",
    "northing|travel time|transit time|lead time|time|speed|lanes|width|employees|staff|city|state|country|region",
    "district|county|address|updated|last updated|created at|version|邮编|电话|人口|海拔|高程|面积|桩号|里程|距离|运距",
)
# Headings of figures that count, and are not any field's: the message says what to do with them.
HANDLING_COSTS = _names("variable cost|handling cost|unit cost|production cost|可变成本|装卸费")
RELIABILITY = _names("reliability|availability|可靠度|可靠性|通行率")
# What may follow a table's name on a sheet that goes on with it, besides a number.
CONTINUED = _names("|cont|contd|continued|continuation|part|page|more|extra|additional|续|续表|补充|fortsetzung|suite")
SUPERSEDED = _names("old|backup|bak|copy|draft|archive|previous|obsolete|unused|旧|备份|副本|草稿|作废|alt|kopie")

UNLIMITED = _names(
    "unlimited|不限|no limit|inf|infinite|infinity|∞|null|无限|无限制|无上限|unbegrenzt|illimité|ilimitado"
)
NOTHING = _names("-|–|—|/|n/a|none|无|na|nil|--|keine|aucun|aucune|ninguno")
TICKS = _names("√|✓|✔|✔️|☑|✅|○|〇|◯")
CROSSES = _names("×|✗|✘|✕|✖|✖️|❌|☒")
YES = [*_names("yes|是|y|true|1|1.0|wahr|vrai|ja|oui|si|sí|sim|verdadero|有|对"), *TICKS]
NO = _names("no|否|n|false|0|0.0|falsch|faux|nein|non|não|falso|无|☐|-|–|—")
EXISTING = _names(
    "existing|exists|built|already built|open|operating|operational|in operation|in use|in service|current",
    "已建|已建成|既有|现有|在用|运营中|已投用|bestehend|bestand|vorhanden|existant|existente",
)
CANDIDATE = _names(
    "candidate|new|planned|proposed|potential|optional|option|possible|to build|to be built|not built|greenfield",
    "备选|候选|拟建|新建|待建|未建|规划|neu|geplant|kandidat|candidat|nouveau|candidato|nuevo",
)
CLOSED = _names(
    "closed|close|shut|blocked|cut|failed|down|中断|关闭|封闭|断|不通|gesperrt|fermé|fermée|cerrado|cerrada"
)
OPEN = _names("open|opened|ok|passable|up|clear|畅通|通|正常|通行|开放|offen|frei|ouvert|ouverte|abierto|abierta")
MONTHS = _names("january|february|march|april|may|june|july|august|september|october|november|december")
