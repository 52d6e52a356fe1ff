"""The headings and fixed text of workbooks, in English and Chinese."""

AMOUNT, PERCENT = "#,##0.00##", "0.00%"

# key: (English, Chinese, number format)
HEADINGS: dict[str, tuple[str, str, str | None]] = {
    "item": ("item", "项目", None),
    "value": ("value", "值", None),
    "instance": ("instance", "算例", None),
    "warning": ("warning", "警告", None),
    "note": ("note", "说明", None),
    "name": ("name", "名称", None),
    "key": ("plan", "方案", None),
    "model": ("model", "模型", None),
    "theta": ("theta", "不确定预算水平 θ", None),
    "termination": ("termination", "终止原因", None),
    "stage": ("stage", "阶段", None),
    "scenario": ("scenario", "情景", None),
    "path": ("path", "路径", None),
    "road": ("road", "道路", None),
    "hub": ("hub", "集散中心", None),
    "base": ("base", "储备基地", None),
    "site": ("site", "施工点", None),
    "opening_stage": ("opens in stage", "启用阶段", None),
    "standing": ("stands already", "已建成", None),
    "capacity": ("capacity", "容量", AMOUNT),
    "build": ("build cost", "建设成本", AMOUNT),
    "operating": ("operating cost", "运营成本", AMOUNT),
    "operating_rate": ("operating cost per time unit", "单位时间运营成本", AMOUNT),
    "transport": ("transport cost", "运输成本", AMOUNT),
    "shortage": ("shortage cost", "缺货成本", AMOUNT),
    "total": ("total", "合计", AMOUNT),
    "objective": ("cost", "总成本", AMOUNT),
    "lower_bound": ("lower bound", "下界", AMOUNT),
    "upper_bound": ("upper bound", "上界", AMOUNT),
    "gap": ("gap", "相对间隙", "0.0000%"),
    "iteration": ("iteration", "迭代", None),
    "seconds": ("seconds", "用时（秒）", "0.00"),
    "solve_seconds": ("seconds", "用时（秒）", "0.00"),
    "probability": ("probability", "概率", PERCENT),
    "closed_roads": ("closed roads", "中断道路", None),
    "closed_paths": ("closed paths", "中断路径", None),
    "quantity": ("quantity per time unit", "单位时间运量", AMOUNT),
    "unit_cost": ("unit cost", "单位运费", AMOUNT),
    "cost": ("cost in the stage", "本阶段成本", AMOUNT),
    "demand": ("demand per time unit", "单位时间需求", AMOUNT),
    "expected_shortage": ("expected shortage per time unit", "单位时间期望缺货量", AMOUNT),
    "shortage_probability": ("chance of shortage", "缺货概率", PERCENT),
    "fill_rate": ("fill rate", "满足率", PERCENT),
    "throughput": ("expected throughput", "期望发运量", AMOUNT),
    "peak_throughput": ("peak throughput", "最大发运量", AMOUNT),
    "utilisation": ("utilisation", "利用率", PERCENT),
    "mean_cost": ("mean cost", "平均成本", AMOUNT),
    "interval_low": ("95% interval from", "95% 置信下限", AMOUNT),
    "interval_high": ("95% interval to", "95% 置信上限", AMOUNT),
    "draws": ("draws", "抽样次数", None),
    "seed": ("seed", "随机种子", None),
    "coefficient_of_variation": ("coefficient of variation", "变异系数", "0.000"),
    "percentile_95": ("95th percentile", "95% 分位数", AMOUNT),
    "cvar_95": ("mean of the dearest 5%", "最差 5% 的平均成本", AMOUNT),
    "failure_probability": ("failure probability", "中断概率", PERCENT),
    "saving": ("saving if made safe", "加固后可节省", AMOUNT),
    "extra_cost_without": ("extra cost without it", "不建时增加的成本", AMOUNT),
    "extra_cost_later": ("extra cost a stage later", "推迟一阶段增加的成本", AMOUNT),
    "capacity_value": ("value of a unit of capacity", "单位容量的价值", AMOUNT),
    "surge": ("surge", "需求上浮程度", None),
    "calm_cost": ("cost with nothing closed", "无中断时的成本", AMOUNT),
    "regret": ("regret", "遗憾值", AMOUNT),
    "max_regret": ("largest regret", "最大遗憾值", AMOUNT),
    "price_of_robustness": ("price of robustness", "鲁棒性代价", AMOUNT),
    "recommended_theta": ("recommended theta", "推荐的 θ", None),
    "rule": ("chosen by", "推荐规则", None),
    "value_of_planning": ("value of planning for disruption", "考虑中断的价值", AMOUNT),
}

FLOWS_NOTE = (
    "Flows and shortages are at the worst demand found. Flows cover the {shown} likeliest of {all} scenarios.",
    "运量与缺货按找到的最不利需求计算。运量表列出 {all} 个情景中概率最大的 {shown} 个。",
)
EDIT_NOTE = (
    "The sheets from “settings” on are the input. Edit them and send this file again to plan anew.",
    "从“设置”起的各表为输入数据。修改后再次提交本文件，即可重新求解。",
)

GUIDE_HEADER = (["sheet", "what goes in it"], ["工作表", "填写说明"])
GUIDE = {
    "settings": (
        "The cost of each unit of demand left unmet, and labels for your units. Use the same units on every sheet.",
        "每单位未满足需求的惩罚成本，以及计量单位的名称。各表须使用相同的单位。",
    ),
    "stages": (
        "The stages in order, each with its duration in time units. The budget and start date may stay empty.",
        "按先后顺序列出各阶段及其时长（时间单位）。建设预算和开始日期可留空。",
    ),
    "hubs": (
        "Where material comes from. Names, lat and lon are optional, here and on the other sheets.",
        "物资的来源。本表及其他各表的名称、纬度、经度均可留空。",
    ),
    "bases": (
        "Candidate bases. Capacity (or “unlimited”) and operating cost are per time unit; build cost is paid once.",
        "备选基地。容量（可填“不限”）和运营成本按单位时间计，建设成本一次性支付。",
    ),
    "sites": (
        "The construction sites. A site's own shortage penalty replaces the general one.",
        "各施工点。若填写缺货惩罚，则取代“设置”中的值。",
    ),
    "demand": (
        "Each site's demand per time unit, with a column for each stage. Write 0 for none.",
        "各施工点单位时间的需求，每个阶段一列。没有需求请填 0。",
    ),
    "deviation": (
        "How far that demand may rise, as an amount. Empty means not at all.",
        "需求最多可能增加的数量。留空表示不会增加。",
    ),
    "junctions": (
        "Points where roads meet. A road may also end at a hub, a base or a site.",
        "道路的交汇点。道路也可以直接连到集散中心、储备基地或施工点。",
    ),
    "roads": (
        "Roads that can close, each with its chance of being closed, such as 0.1 or 10%.",
        "可能中断的道路及其中断概率，如 0.1 或 10%。",
    ),
    "paths": (
        "Each way from a hub through a base to a site, its cost per unit, and its roads parted by semicolons.",
        "从集散中心经储备基地到施工点的每条路径、单位运费，以及途经道路（用分号分隔）。",
    ),
    "scenarios": (
        "Optional: closures to plan on, with probabilities that add up to 1. If empty, those of the roads are used.",
        "可选：指定的中断情景，概率之和须为 1。留空则由道路的中断概率生成。",
    ),
}
GUIDE_FOR_ROADS = {
    "roads": (
        "Every road, with its two ends, its cost per unit carried, and its chance of being closed, such as 10%.",
        "所有道路及其起点、终点、单位运费和中断概率（如 10%）。",
    ),
    "paths": (
        "Leave this empty: the cheapest few paths from each hub through each base to each site follow from the roads.",
        "本表留空即可：系统根据道路，为每组集散中心、储备基地和施工点生成最便宜的几条路径。",
    ),
}
