"""The full reference of each work that a methods sentence may cite, by a pattern for its citation."""

# fmt: off
REFERENCES = {
    r"Ahmad and Ran":
        "Ahmad, I. A. and Ran, I. S. (2004). Data based bandwidth selection in kernel density estimation "
        "with parametric start via kernel contrasts. Journal of Nonparametric Statistics 16, 841–877.",
    r"Ameijeiras-Alonso":
        "Ameijeiras-Alonso, J., Crujeiras, R. M. and Rodríguez-Casal, A. (2019). Mode testing, critical "
        "bandwidth and excess mass. TEST 28, 900–919.",
    r"Botev":
        "Botev, Z. I., Grotowski, J. F. and Kroese, D. P. (2010). Kernel density estimation via diffusion. "
        "Annals of Statistics 38, 2916–2957.",
    r"Bowman \(1984":
        "Bowman, A. (1984). An alternative method of cross-validation for the smoothing of density "
        "estimates. Biometrika 71, 353–360.",
    r"Cao \(1993":
        "Cao, R. (1993). Bootstrapping the mean integrated squared error. Journal of Multivariate Analysis "
        "45, 137–160.",
    r"Chiu \(1991":
        "Chiu, S.-T. (1991). Bandwidth selection for kernel density estimation. Annals of Statistics 19, "
        "1883–1905.",
    r"Duin \(1976":
        "Duin, R. P. W. (1976). On the choice of smoothing parameters of Parzen estimators of probability "
        "density functions. IEEE Transactions on Computers 25, 1175–1179.",
    r"Dümbgen":
        "Dümbgen, L. and Walther, G. (2008). Multiscale inference about a density. Annals of Statistics 36, "
        "1758–1785.",
    r"Feluch and Koronacki":
        "Feluch, W. and Koronacki, J. (1992). A note on modified cross-validation in density estimation. "
        "Computational Statistics and Data Analysis 13, 143–151.",
    r"Habbema":
        "Habbema, J. D. F., Hermans, J. and van den Broek, K. (1974). A stepwise discrimination analysis "
        "program using density estimation. In COMPSTAT 1974, 101–110. Physica, Vienna.",
    r"Hall, Marron and Park":
        "Hall, P., Marron, J. S. and Park, B. U. (1992). Smoothed cross-validation. Probability Theory and "
        "Related Fields 92, 1–20.",
    r"Hall, Sheather, Jones and Marron":
        "Hall, P., Sheather, S. J., Jones, M. C. and Marron, J. S. (1991). On optimal data-based bandwidth "
        "selection in kernel density estimation. Biometrika 78, 263–269.",
    r"Heidenreich":
        "Heidenreich, N.-B., Schindler, A. and Sperlich, S. (2013). Bandwidth selection for kernel density "
        "estimation: a review of fully automatic selectors. AStA Advances in Statistical Analysis 97, "
        "403–433.",
    r"Jones, Marron and Park":
        "Jones, M. C., Marron, J. S. and Park, B. U. (1991). A simple root n bandwidth selector. Annals of "
        "Statistics 19, 1919–1932.",
    r"Loader 1996":
        "Loader, C. R. (1996). Local likelihood density estimation. Annals of Statistics 24, 1602–1618.",
    r"Marron \(1988":
        "Marron, J. S. (1988). Partitioned cross-validation. Econometric Reviews 6, 271–283.",
    r"Martínez-Miranda":
        "Martínez-Miranda, M. D., Nielsen, J. and Sperlich, S. (2009). One sided cross validation in density "
        "estimation. In Operational Risk Towards Basel III. Wiley, Hoboken.",
    r"Park and Marron \(1990":
        "Park, B. U. and Marron, J. S. (1990). Comparison of data-driven bandwidth selectors. Journal of the "
        "American Statistical Association 85, 66–72.",
    r"Rudemo":
        "Rudemo, M. (1982). Empirical choice of histograms and kernel density estimators. Scandinavian "
        "Journal of Statistics 9, 65–78.",
    r"Savchuk":
        "Savchuk, O. Y., Hart, J. D. and Sheather, S. J. (2010). Indirect cross-validation for density "
        "estimation. Journal of the American Statistical Association 105, 415–423.",
    r"Scott \(1992":
        "Scott, D. W. (1992). Multivariate Density Estimation. Wiley, New York.",
    r"Scott and Terrell \(1987":
        "Scott, D. W. and Terrell, G. R. (1987). Biased and unbiased cross-validation in density estimation. "
        "Journal of the American Statistical Association 82, 1131–1146.",
    r"Sheather and Jones \(1991":
        "Sheather, S. J. and Jones, M. C. (1991). A reliable data-based bandwidth selection method for "
        "kernel density estimation. Journal of the Royal Statistical Society B 53, 683–690.",
    r"Silverman \(?1986":
        "Silverman, B. W. (1986). Density Estimation for Statistics and Data Analysis. Chapman and Hall, "
        "London.",
    r"Stute \(1992":
        "Stute, W. (1992). Modified cross validation in density estimation. Journal of Statistical Planning "
        "and Inference 30, 293–305.",
    r"Taylor \(1989":
        "Taylor, C. C. (1989). Bootstrap choice of the smoothing parameter in kernel density estimation. "
        "Biometrika 76, 705–712.",
    r"Terrell \(1990":
        "Terrell, G. R. (1990). The maximal smoothing principle in density estimation. Journal of the "
        "American Statistical Association 85, 470–477.",
}
# fmt: on
