"""One page of ALTO, in any version and unit."""

import re

LENGTH = re.compile(r'(HPOS|VPOS|WIDTH|HEIGHT|POINTS|BASELINE)="([^"]*)"')
ALTO = """<alto xmlns="http://www.loc.gov/standards/alto/ns-v{version}#">
<Description><MeasurementUnit>{unit}</MeasurementUnit>
<sourceImageInformation><fileName>file:///C:/scans/scan.png</fileName></sourceImageInformation></Description>
<Tags><OtherTag ID="T1" LABEL="Margin note"/><OtherTag ID="T2" LABEL="Handwritten"/>
<NamedEntityTag ID="T3" LABEL="Anna"/></Tags>
<Layout><Page ID="sheet" WIDTH="400" HEIGHT="300">
<TopMargin><TextBlock ID="note" TAGREFS="T1" ROTATION="270" HPOS="300" VPOS="10" WIDTH="90" HEIGHT="40">
<TextLine ID="remark" TAGREFS="T1 T2" BASELINE="300 40 390 42" BASEDIRECTION="rtl">
<Shape><Polygon POINTS="300,10 390,10 390,50 300,50"/></Shape>
<String CONTENT="a &lt;b&gt; &amp; é" HPOS="300" VPOS="10" WIDTH="90" HEIGHT="40"/></TextLine></TextBlock></TopMargin>
<PrintSpace><ComposedBlock ID="article">
<TextBlock ID="body" HPOS="10" VPOS="60" WIDTH="280" HEIGHT="80">
<TextLine ID="first" BASELINE="84" HPOS="10" VPOS="60" WIDTH="280" HEIGHT="30">
<String ID="w1" CONTENT="Dear" WC="0.75" TAGREFS="T3" HPOS="10" VPOS="60" WIDTH="100" HEIGHT="30"/><SP/>
<String ID="w2" CONTENT="neigh" HPOS="130" VPOS="60" WIDTH="160" HEIGHT="30"/><HYP CONTENT="-"/></TextLine>
<TextLine HPOS="10" VPOS="100" WIDTH="120" HEIGHT="30">
<String ID="w3" CONTENT="bour" HPOS="10" VPOS="100" WIDTH="120" HEIGHT="30"/></TextLine></TextBlock>
<Illustration ID="plate" HPOS="300" VPOS="60" WIDTH="90" HEIGHT="80"/></ComposedBlock>
<GraphicalElement ID="rule" HPOS="10" VPOS="150" WIDTH="380" HEIGHT="4"/>
<ComposedBlock ID="grid" TYPE="table" HPOS="10" VPOS="160" WIDTH="380" HEIGHT="130">
<TextBlock ID="cell" HPOS="10" VPOS="160" WIDTH="190" HEIGHT="60"/></ComposedBlock>
</PrintSpace></Page></Layout></alto>"""


def alto_xml(version=4, unit="pixel", scale=1):
    def scaled(length):
        numbers = re.sub(r"\d+", lambda number: f"{int(number[0]) * scale:g}", length[2])
        return f'{length[1]}="{numbers}"'

    return LENGTH.sub(scaled, ALTO.format(version=version, unit=unit))
