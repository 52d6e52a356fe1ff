"""The guide sheet of a template."""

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
