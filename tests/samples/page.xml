<PcGts xmlns="http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"><Page imageFilename="scan.png" imageWidth="900" imageHeight="1500"><TableRegion><TableCell row="0" col="0"><TextLine><Coords points="179,100 200,100 200,134 179,134"/><TextEquiv conf="0.99"><Unicode>n</Unicode></TextEquiv></TextLine></TableCell>
<TableCell row="0" col="1"><TextLine><Coords points="340,100 450,100 450,134 340,134"/><TextEquiv conf="0.99"><Unicode>Square</Unicode></TextEquiv></TextLine></TableCell>
<TableCell row="0" col="2"><TextLine><Coords points="616,100 700,100 700,134 616,134"/><TextEquiv conf="0.99"><Unicode>Cube</Unicode></TextEquiv></TextLine></TableCell>
<TableCell row="1" col="0"><TextLine><Coords points="160,152 200,152 200,186 160,186"/><TextEquiv conf="0.99"><Unicode>21</Unicode></TextEquiv></TextLine></TableCell>
<TableCell row="1" col="1"><TextLine><Coords points="390,152 450,152 450,186 390,186"/><TextEquiv conf="0.99"><Unicode>441</Unicode></TextEquiv></TextLine></TableCell>
<TableCell row="1" col="2"><TextLine><Coords points="620,152 700,152 700,186 620,186"/><TextEquiv conf="0.99"><Unicode>9261</Unicode></TextEquiv></TextLine></TableCell>
<TableCell row="2" col="0"><TextLine><Coords points="160,204 200,204 200,238 160,238"/><TextEquiv conf="0.99"><Unicode>22</Unicode></TextEquiv></TextLine></TableCell>
<TableCell row="2" col="1"><TextLine><Coords points="390,204 450,204 450,238 390,238"/><TextEquiv conf="0.99"><Unicode>484</Unicode></TextEquiv></TextLine></TableCell>
<TableCell row="2" col="2"><TextLine><Coords points="600,204 700,204 700,238 600,238"/><TextEquiv conf="0.99"><Unicode>10648</Unicode></TextEquiv></TextLine></TableCell>
</TableRegion><TextRegion><TextLine><Word><Coords points="160,256 200,256 200,290 160,290"/><TextEquiv conf="0.99"><Unicode>23</Unicode></TextEquiv></Word>
<Word><Coords points="390,256 450,256 450,290 390,290"/><TextEquiv conf="0.99"><Unicode>529</Unicode></TextEquiv></Word>
<Word><Coords points="600,256 700,256 700,290 600,290"/><TextEquiv conf="0.99"><Unicode>12167</Unicode></TextEquiv></Word>
</TextLine><TextLine><Word><Coords points="160,308 200,308 200,342 160,342"/><TextEquiv conf="0.99"><Unicode>24</Unicode></TextEquiv></Word>
<Word><Coords points="390,308 450,308 450,342 390,342"/><TextEquiv conf="0.99"><Unicode>576</Unicode></TextEquiv></Word>
<Word><Coords points="600,308 700,308 700,342 600,342"/><TextEquiv conf="0.99"><Unicode>13824</Unicode></TextEquiv></Word>
</TextLine><TextLine><Word><Coords points="160,360 200,360 200,394 160,394"/><TextEquiv conf="0.99"><Unicode>25</Unicode></TextEquiv></Word>
<Word><Coords points="390,360 450,360 450,394 390,394"/><TextEquiv conf="0.99"><Unicode>625</Unicode></TextEquiv></Word>
<Word><Coords points="600,360 700,360 700,394 600,394"/><TextEquiv conf="0.99"><Unicode>15625</Unicode></TextEquiv></Word>
</TextLine><TextLine><Word><Coords points="100,1380 140,1380 140,1414 100,1414"/><TextEquiv conf="0.99"><Unicode>So</Unicode></TextEquiv></Word>
<Word><Coords points="150,1380 217,1380 217,1414 150,1414"/><TextEquiv conf="0.99"><Unicode>12.5</Unicode></TextEquiv></Word>
<Word><Coords points="227,1380 244,1380 244,1414 227,1414"/><TextEquiv conf="0.99"><Unicode>×</Unicode></TextEquiv></Word>
<Word><Coords points="254,1380 321,1380 321,1414 254,1414"/><TextEquiv conf="0.99"><Unicode>34.2</Unicode></TextEquiv></Word>
<Word><Coords points="331,1380 351,1380 351,1414 331,1414"/><TextEquiv conf="0.99"><Unicode>=</Unicode></TextEquiv></Word>
<Word><Coords points="361,1380 448,1380 448,1414 361,1414"/><TextEquiv conf="0.99"><Unicode>421.5</Unicode></TextEquiv></Word>
<Word><Coords points="458,1380 495,1380 495,1414 458,1414"/><TextEquiv conf="0.99"><Unicode>m.</Unicode></TextEquiv></Word>
</TextLine></TextRegion></Page></PcGts>
